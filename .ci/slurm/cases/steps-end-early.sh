cat >job <<'END'
#!/bin/bash
srun --kill-on-bad-exit=1 sh -c '[ "$SLURM_PROCID" = 0 ] && exit 3; sleep 200; echo survived' | cat
srun -K sh -c '[ "$SLURM_PROCID" = 0 ] && exit 3; sleep 200'; echo "bad exit: $?"
srun -K sh -c 'sleep "$SLURM_PROCID"'; echo "good exits: $?"
srun --wait=1 sh -c '[ "$SLURM_PROCID" = 0 ] || { sleep 200; echo survived; }' || echo "waited"
ONE=1 TWO=2 srun -n1 --export=ONE /bin/sh -c 'echo "$ONE,$TWO"'
END
sbatch -W -n2 -o out -e /dev/null job
