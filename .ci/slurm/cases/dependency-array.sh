array=$(sbatch --parsable -a 1-2 -o /dev/null --wrap 'sleep 1; touch "part$SLURM_ARRAY_TASK_ID"')
sbatch -W -d "afterok:$array" -o whole --wrap 'ls part*'
sbatch -W -a 1-2 -d "aftercorr:$array" -o 'own%a' --wrap 'ls "part$SLURM_ARRAY_TASK_ID"'
