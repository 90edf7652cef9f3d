cat >job <<'END'
#!/bin/bash
#SBATCH -o /dev/null
echo "run ${SLURM_RESTART_COUNT:-first} of $SLURM_JOB_ID" >>runs
[ -n "$SLURM_RESTART_COUNT" ] || { scontrol requeue "$SLURM_JOB_ID"; sleep 100; }
END
id=$(sbatch --parsable job)
# Slurm keeps it back for two minutes.
until_shown "$id" %T COMPLETED
