printf '#!/usr/bin/env python3\n#SBATCH -o piped\nimport os\nprint(os.environ["SLURM_JOB_ID"])\n' | sbatch -W
printf '#!/bin/sh\ncat; echo "$SLURM_JOB_NAME"\n' | sbatch -W -o named /dev/stdin
