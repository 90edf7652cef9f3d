printf '#!/bin/bash\ntrap "echo task >>got; touch first" USR1\ntouch begun\nwhile :; do sleep 100 & wait; done\n' >task
printf '#!/bin/bash\ntrap "echo shell >>got; touch second" USR1\nsrun bash task &\nwhile :; do sleep 100 & wait $!; done\n' >job
id=$(sbatch --parsable -o /dev/null job)
until_there begun
scancel --signal USR1 "$id"
until_there first
scancel --batch -s SIGUSR1 "$id"
until_there second
scancel "$id"
until_shown "$id" %T CANCELLED
refused scancel -s USR1 "$id"
