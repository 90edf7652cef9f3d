cat >job <<'END'
#!/bin/bash
echo in | srun -n1 --cpu-bind=q --unbuffered cat 2>/dev/null
srun sh -c 'exit 4' 2>/dev/null; echo "status $?"
srun printf '[%s]' 'a b' '' -n
srun -n2 true 2>/dev/null; echo "too many: $?"
srun -N2 true 2>/dev/null; echo "too wide: $?"
END
sbatch -W -o out job
