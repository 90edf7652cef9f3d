printf 'true\n' >bare
printf '#!/bin/sh\r\ntrue\r\n' >dos
printf '#!/bin/sh\n#SBATCH stray\n' >stray
printf '#!/bin/sh\n#SBATCH --unheard-of\n' >unknown
printf '#!/bin/sh\n#SBATCH -J "open\n' >open
: >empty
for script in bare dos stray unknown open empty missing; do
  refused sbatch "$script"
done
for option in --time=soon --mem=much --mem=1T -a5-1 -pnowhere -Cnothing --gres=gpu:1 -n0 -dwhenever --signal=NONE --open-mode=x --begin=x -Z; do
  refused sbatch --wrap true "$option"
done
refused sbatch --wrap true --mem 1 --mem-per-cpu 1
refused sbatch --wrap true bare
refused srun
refused scancel
refused scancel word
refused squeue -t unheard-of
refused squeue --unheard-of
refused scontrol unheard-of
