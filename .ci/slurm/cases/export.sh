export ONE=1 TWO=2
sbatch -W -o nothing --export NONE --wrap 'echo "$ONE,$TWO"'
sbatch -W -o some --export ONE,THREE=3 --wrap 'echo "$ONE,$TWO,$THREE"'
sbatch -W -o more --export=ALL,THREE=3=4 --wrap 'echo "$ONE,$TWO,$THREE"'
