printf '#!/bin/bash\ntrap "echo task >>got; exit" USR1\nsleep 100 & wait\n' >task
printf '#!/bin/bash\ntrap "echo shell >>got" USR1\nsrun bash task\n' >job
steps=$(sbatch --parsable -t 1 --signal USR1@55 -o /dev/null job)
shell=$(sbatch --parsable -t 1 --signal B:USR2@55 -o /dev/null --wrap 'trap "echo shell >batch; kill \$!; exit 4" USR2; sleep 100 & wait')
until_shown "$steps" %T COMPLETED
until_shown "$shell" %T FAILED
