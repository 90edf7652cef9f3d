id=$(sbatch --parsable -H -a 1-5 --wrap true)
scancel "${id}_2" "${id}_[4-5]"
squeue -h -r -j "$id" -o '%i %t %r'
scancel "$id"
squeue -h -j "$id"
