id=$(sbatch --parsable -t 5 -o /dev/null --wrap 'trap "echo terminated >end; exit" TERM; touch begun; sleep 300 & wait')
until_there begun
scontrol update JobId="$id" TimeLimit=1
squeue -h -j "$id" -o %l
until_shown "$id" '%T %r' 'TIMEOUT TimeLimit'
