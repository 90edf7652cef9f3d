first=$(sbatch --parsable -o /dev/null --wrap 'sleep 1; exit 3')
sbatch -W -d "afternotok:$first" -o out --wrap 'echo cleaned up'
never=$(sbatch --parsable --kill-on-invalid-dep=yes -d "afterok:$first" --wrap true 2>/dev/null) && until_shown "$never" %T CANCELLED
true
