for step in 1 2 3; do
  id=$(sbatch --parsable -J one-at-a-time -d singleton -o /dev/null --wrap "echo begin $step >>order; sleep 1; echo end $step >>order")
done
until_shown "$id" %T COMPLETED
