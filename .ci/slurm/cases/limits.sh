ulimit -S -s 4000 -n 200 -t 999 -f 5000
sbatch -Q -W -o all --wrap 'ulimit -s; ulimit -n; ulimit -t; ulimit -f; grep SigBlk /proc/self/status'
sbatch -Q -W -o some --propagate=STACK --wrap 'ulimit -s; ulimit -t'
