sbatch -W -o /dev/null --wrap 'exit 5'
echo "status $?"
sbatch -W -o /dev/null --mail-type END --mail-user nobody -A lab --qos normal --wckey key --nice --wrap true 2>&1
