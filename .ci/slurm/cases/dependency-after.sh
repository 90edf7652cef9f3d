first=$(sbatch --parsable -H -o /dev/null --wrap 'echo first >>order')
second=$(sbatch --parsable -d "after:$first" -o /dev/null --wrap 'sleep 1; echo second >>order')
until_shown "$second" %r Dependency
scontrol release "$first"
until_shown "$second" %T COMPLETED
