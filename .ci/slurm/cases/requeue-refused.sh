id=$(sbatch --parsable --no-requeue -o /dev/null --wrap 'touch begun; sleep 100')
until_there begun
refused scontrol requeue "$id"
scancel "$id"
