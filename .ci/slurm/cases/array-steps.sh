sbatch -W -a 2-8:3 -o %a --wrap 'env | grep ^SLURM_ARRAY_TASK | sort'
