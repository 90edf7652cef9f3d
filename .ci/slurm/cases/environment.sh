MINE='a  b' sbatch -W -o out --wrap 'echo "$MINE"; pwd; umask'
(umask 027; sbatch -W -o masked --wrap 'umask; stat -c %a masked')
