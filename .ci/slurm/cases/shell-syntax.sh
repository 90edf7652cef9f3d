name='$(touch a) `touch b`; touch c "'"'"
sbatch -W -J "$name" --comment "$name" -o "$name %x" --wrap 'echo "$SLURM_JOB_NAME"; squeue -h -j "$SLURM_JOB_ID" -o %k; srun -o "step %x" echo "$SLURM_JOB_NAME"'
