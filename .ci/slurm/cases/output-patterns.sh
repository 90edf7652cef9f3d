sbatch -W -J name -o 'o-%j-%J-%A-%a-%x-%t-%n-%u-%s-%8j-%%-%q' -e 'e-%N' --wrap 'srun -o "s-%j-%J-%x-%t-%3t-%s" true; srun -o "s-%s" true'
sbatch -W -o 'plain\_%j' --wrap true
