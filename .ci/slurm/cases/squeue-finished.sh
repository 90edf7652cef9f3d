id=$(sbatch --parsable -W -o /dev/null --wrap true)
until_shown "$id" %T COMPLETED
squeue -h -j "$id"
echo "remembered: $?"
squeue -h -t all -j "$id" -o '%i %t'
squeue -h -j 999 2>&1
echo "forgotten: $?"
squeue -h -j 998,999
echo "two: $?"
