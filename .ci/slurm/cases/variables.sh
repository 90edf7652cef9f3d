show='env | grep -E "^SLURM_(JOB_?ID|JOB_NAME|SUBMIT_DIR|(JOB_)?NODELIST|JOB_NUM_NODES|NNODES|NODEID|PROCID|LOCALID|NTASKS|NPROCS|N?TASKS_PER_NODE|CPUS_ON_NODE|CPUS_PER_TASK|MEM_PER_NODE|JOB_PARTITION|JOB_USER)=" | sort'
sbatch -W -o plain --wrap "$show"
sbatch -W -o cpus -N1 -c2 --mem 300M --wrap "$show"
sbatch -W -o tasks --ntasks-per-node 2 --wrap "$show"
