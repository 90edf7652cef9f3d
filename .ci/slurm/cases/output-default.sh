sbatch -W --wrap 'echo out; echo error >&2'
sbatch -W -o none --wrap 'echo lost'
sbatch -W -e errors --wrap 'echo out; echo error >&2'
