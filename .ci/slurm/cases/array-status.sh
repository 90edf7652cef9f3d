sbatch -W -a 0-3 -o /dev/null --wrap 'exit $((SLURM_ARRAY_TASK_ID % 3))'
echo "status $?"
