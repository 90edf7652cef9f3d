sbatch -W -o out --exclusive --wrap 'echo "$SLURM_CPUS_ON_NODE $SLURM_TASKS_PER_NODE"'
