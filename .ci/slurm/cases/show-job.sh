id=$(sbatch --parsable -J shown -c2 -t 1-2 -o out --comment note --wrap 'exit 7')
until_shown "$id" %T FAILED
scontrol show jobid -dd "$id" | tr ' ' '\n' | grep -E '^(JobId|JobName|JobState|Reason|ExitCode|TimeLimit|Partition|NodeList|NumCPUs|CPUs/Task|WorkDir|StdOut|StdErr|Comment|Restarts)='
scontrol show job "$id" | tail -n 1 | wc -c
scontrol -o show job "$id" | wc -l
scontrol show job 999 2>&1
echo "status $?"
