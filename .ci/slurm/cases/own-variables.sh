export SLURM_MINE=kept
show='echo "$SLURM_MINE"; [ "$SLURM_JOB_UID" = "$(id -u)" ] && [ "${SLURM_SUBMIT_HOST%%.*}" = "$(hostname -s)" ] && echo known'
sbatch -Q -W -o all --wrap "$show"
sbatch -Q -W -o none --export=NONE --wrap "$show"
