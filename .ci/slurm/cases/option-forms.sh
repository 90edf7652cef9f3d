id=$(sbatch --pars -HJname --cpus-per-t 2 -t5 --comment=x --wrap true)
squeue --job "$id" --nohead --format='%j %C %l %k'
squeue -ho %j -j"$id"
scancel "$id" --quiet
