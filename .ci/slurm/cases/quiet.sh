sbatch -Q -W -o /dev/null --wrap true
sbatch --parsable -W -o /dev/null --wrap true
