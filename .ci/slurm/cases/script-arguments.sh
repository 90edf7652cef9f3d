printf '#!/bin/sh\nprintf "[%%s]" "$@" "$SLURM_JOB_NAME"\n' >job.sh
id=$(sbatch --parsable -H -o out job.sh -o 'a b' '' '$HOME')
rm job.sh
scontrol release "$id"
until_shown "$id" %T COMPLETED
