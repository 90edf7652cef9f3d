id=$(sbatch --parsable --hold -o /dev/null --wrap 'touch ran')
squeue -h -j "$id" -o '%t %r'
later=$(sbatch --parsable --begin now+1day --wrap true)
scontrol uhold "$later"
squeue -h -j "$later" -o '%t %r'
scancel "$later"
scontrol release "$id"
until_shown "$id" %T COMPLETED
scontrol hold "$id" 2>/dev/null
echo "too late: $?"
