sbatch -W -a 1-3%1 -o /dev/null --wrap 'mkdir running && sleep 1 && rmdir running'
echo "status $?"
