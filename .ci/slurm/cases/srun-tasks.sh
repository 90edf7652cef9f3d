cat >job <<'END'
#!/bin/bash
srun sh -c 'echo "$SLURM_PROCID of $SLURM_NTASKS"' | sort
echo to all | srun cat
srun -l sh -c 'echo out; echo error >&2' 2>errors | sort
sort -o errors errors
srun -o 'task-%t' printenv SLURM_LOCALID
srun sh -c 'exit $((3 - SLURM_PROCID))' 2>/dev/null; echo "highest: $?"
END
sbatch -W -n2 -o out job
