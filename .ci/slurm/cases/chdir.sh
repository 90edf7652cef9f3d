mkdir inner
sbatch -W -D inner -o out --wrap 'pwd; echo "$SLURM_SUBMIT_DIR"'
