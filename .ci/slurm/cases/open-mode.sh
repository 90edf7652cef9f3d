echo old >emptied
echo old >added
sbatch -W -o emptied --wrap 'echo new'
sbatch -W -o added --open-mode=append --wrap 'echo new; srun -o added echo step'
