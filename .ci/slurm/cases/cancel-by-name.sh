one=$(sbatch --parsable -H -J doomed-by-name --wrap true)
two=$(sbatch --parsable -H -J spared-by-name --wrap true)
scancel --name doomed-by-name -u "$(id -un)"
squeue -h -t all -j "$one,$two" -S i -o '%j %T'
scancel "$two"
