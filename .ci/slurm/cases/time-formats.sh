for time in 5 5:30 1:02:03 2-3 2-3:04 2-3:04:05 0:3601 0 UNLIMITED; do
  id=$(sbatch --parsable -H -t "$time" --wrap true)
  squeue -h -j "$id" -o "$time %l"
  scancel "$id"
done
