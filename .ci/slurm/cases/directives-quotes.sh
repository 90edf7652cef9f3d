cat >job <<'END'
#!/bin/bash
#SBATCH --job-name="a b # c" -o 'o u t'   # and a comment
#SBATCH --comment=nf-square_(1) -c 1 --time 5
#SBATCH -e it\'s
echo "$SLURM_JOB_NAME"
squeue -h -j "$SLURM_JOB_ID" -o '%k|%l'
END
sbatch -W job
