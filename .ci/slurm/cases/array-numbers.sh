# Each task has a number of its own, and the last has the array's.
id=$(sbatch --parsable -W -a 1-3 -o %a --wrap 'echo "$SLURM_JOB_ID"')
sort -u 1 2 3 | wc -l
test "$(cat 3)" = "$id" && echo "the last has the array's"
squeue -h -t all -j "$(cat 2)" -o '%i %K'
scontrol show job "$(cat 1)" | grep -o 'ArrayTaskId=[0-9]*'
rm 1 2 3
