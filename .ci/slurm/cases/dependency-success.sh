one=$(sbatch --parsable -o /dev/null --wrap 'sleep 1; touch one')
two=$(sbatch --parsable -o /dev/null --wrap 'touch two')
sbatch -W -d "afterok:$one:$two" -o out --wrap 'ls one two'
