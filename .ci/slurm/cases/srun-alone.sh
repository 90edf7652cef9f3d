srun -Q sh -c 'echo "$SLURM_NTASKS $SLURM_PROCID $SLURM_JOB_NAME"; exit 3' 2>/dev/null
echo "status $?"
echo piped | srun -Q cat
srun -Q -n2 -l printenv SLURM_PROCID | sort
