for step in 1 2 3; do
  id=$(sbatch --parsable -J one-at-a-time -d singleton -o /dev/null --wrap "echo begin $step >>order; sleep 1; echo end $step >>order")
done
until_shown "$id" %T COMPLETED
# Those that are submitted at the same moment take turns too.
for step in 1 2 3; do
  sbatch -Q -W -J at-once -d singleton -o /dev/null --wrap 'mkdir alone && sleep 1 && rmdir alone && echo alone >>turns' &
done
wait
