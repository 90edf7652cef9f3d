first=$(sbatch --parsable -H -o /dev/null --wrap 'echo first >>order; exit 1')
second=$(sbatch --parsable --dependency "afterany:$first" -o /dev/null --wrap 'echo second >>order')
scontrol release "$first"
until_shown "$second" %T COMPLETED
