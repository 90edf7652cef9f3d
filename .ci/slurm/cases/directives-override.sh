printf '#!/bin/sh\n#SBATCH -J script -c 2 --mem 200 -o out --comment script\necho "$SLURM_JOB_NAME $SLURM_CPUS_PER_TASK $SLURM_MEM_PER_NODE"\n' >job
SBATCH_JOB_NAME=variable sbatch -W -o by-variable job
SBATCH_JOB_NAME=variable sbatch -W -J line -c1 --mem 300 job
