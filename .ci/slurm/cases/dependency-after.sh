first=$(sbatch --parsable -H -o /dev/null --wrap 'until [ -e second ]; do sleep 0.2; done')
second=$(sbatch --parsable -d "after:$first" -o /dev/null --wrap 'touch second')
until_shown "$second" %r Dependency
scontrol release "$first"
until_shown "$first" %T COMPLETED
