module() { echo "module $*"; }
export -f module
printf '#!/bin/bash\nmodule load gcc\nsrun bash -c "module list"\n' >job
sbatch -W -o out job
