id=$(sbatch --parsable -o out --wrap 'echo begun; touch begun; sleep 100')
until_there begun
scancel "$id"
until_shown "$id" %T CANCELLED
until grep -qi cancelled out; do sleep 0.2; done
rm out
