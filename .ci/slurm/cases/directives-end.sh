cat >job <<'END'
#!/bin/sh
# A comment, and a blank line.

#SBATCH -o first
##SBATCH -o commented
 #SBATCH -o indented
echo "$SLURM_JOB_NAME"
#SBATCH -o late -J late
END
sbatch -W job
