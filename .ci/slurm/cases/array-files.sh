sbatch -W -a 0-2 --wrap 'echo "$SLURM_ARRAY_JOB_ID $SLURM_ARRAY_TASK_ID"'
sbatch -W -a 7,9 -o 'task-%3a-of-%A' --wrap true
