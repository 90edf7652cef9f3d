for size in 100 100M 1g 1GB 204800K; do
  id=$(sbatch --parsable -H --mem "$size" --wrap true)
  squeue -h -j "$id" -o "$size %m"
  scancel "$id"
done
sbatch -W -o out --mem-per-cpu 1G --wrap 'echo "$SLURM_MEM_PER_CPU,$SLURM_MEM_PER_NODE"'
sbatch -W -o all --mem 0 --wrap true
