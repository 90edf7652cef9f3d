first=$(sbatch --parsable -H -a 1-3 -o /dev/null --wrap '[ "$SLURM_ARRAY_TASK_ID" != 2 ]')
second=$(sbatch --parsable -a 1-3 -d "aftercorr:$first" --kill-on-invalid-dep=yes -o /dev/null --wrap 'touch "ran$SLURM_ARRAY_TASK_ID"')
scontrol release "$first"
until_there ran1
until_there ran3
scancel "$second"
