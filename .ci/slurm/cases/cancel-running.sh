id=$(sbatch --parsable -o /dev/null --wrap 'trap "echo terminated >end; exit" TERM; touch begun; sleep 100 & wait')
until_there begun
scancel "$id"
until_shown "$id" %T CANCELLED
scancel "$id"
echo "again: $?"
