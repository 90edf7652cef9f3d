cat >job <<'END'
#!/bin/bash
meet() { srun "${@:3}" sh -c 'touch "$0"; until [ -e "$1" ]; do sleep 0.1; done' "$1" "$2"; }
# Two exact steps fit side by side, and so does one that overlaps.
meet a b -n1 --exact & meet b a -n1 --exclusive; wait
meet c d -n2 & meet d c -n1 --overlap; wait
# No more than two run at once, and one that is not exact runs alone.
for _ in 1 2 3 4; do srun -n1 --exact sh -c 'touch "in.$$"; sleep 0.5; [ "$(ls in.* | wc -l)" -le 2 ] || echo crowded; rm "in.$$"' & done; wait
for _ in 1 2; do srun -n1 sh -c 'mkdir alone && sleep 0.5 && rmdir alone && echo alone' & done; wait
srun -n1 printenv SLURM_STEP_ID
END
sbatch -W -n2 -o out -e /dev/null job
