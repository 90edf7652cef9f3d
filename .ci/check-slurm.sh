#!/usr/bin/env bash
# The scripts in slurm/cases give the same output, files and statuses under Shunter and under a real Slurm.
#   check-slurm.sh WITH_SLURM [CASE]...    The first is a script that runs a command beside a real Slurm.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh
with_slurm=$1
shift

# shellcheck disable=SC2016 # It is for the inner shell.
"$with_slurm" bash -c 'echo FirstJobId=70000 >>"$SLURM_CONF" && scontrol reconfigure && "$@"' - .ci/slurm/run-cases.sh "$work/slurm" "$@" &
real=$!
pids+=("$real")

start_up --slots 4 --memory 4G
scancel "$(sbatch --parsable --hold --array 0,70000 --wrap true)"
.ci/slurm/run-cases.sh "$work/shunter" "$@"
wait "$real"

diff -u <(cd "$work/slurm" && tail -n +1 -- *.txt) <(cd "$work/shunter" && tail -n +1 -- *.txt)
if grep -lx -- '-- status 124' "$work"/slurm/*.txt; then exit 1; fi
echo "ok: $(find "$work/slurm" -maxdepth 1 -name '*.txt' | wc -l) scripts do the same under Shunter and under Slurm"
