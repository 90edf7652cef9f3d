id=$(sbatch --parsable --begin now+1hour --wrap true)
until_shown "$id" %r BeginTime
scancel "$id"
id=$(sbatch --parsable --begin 2035-01-31T16:05 --wrap true)
until_shown "$id" %r BeginTime
squeue -h -j "$id" -o %S
scontrol update JobId="$id" StartTime=now
until_shown "$id" %T COMPLETED
