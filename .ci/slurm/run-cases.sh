#!/usr/bin/env bash
# Runs the cases against whichever Slurm commands are on the PATH. For each, it writes what it printed, its status and its files.
#   run-cases.sh DIRECTORY [CASE]...
set -euo pipefail
cases=$(cd "$(dirname "$0")/cases" && pwd)
results=$1
shift

until_there() { until [ -e "$1" ]; do sleep 0.2; done; }
until_shown() {
  local pause=0
  until [ "$(squeue -h -t all -j "$1" -o "$2")" = "$3" ]; do sleep $((pause < 5 ? ++pause : 5)); done
  echo "$3"
}
# The words of a message are not compared.
refused() {
  local status=0 message
  message=$("$@" 2>&1 >/dev/null) || status=$?
  echo "$*: status $status${message:+, with a message}"
}

# Job numbers have five digits, and are shown by the order in which they appear.
run_case() {
  mkdir "$results/$1"
  cd "$results/$1"
  {
    timeout 300 bash "$cases/$1.sh" </dev/null 2>&1
    echo "-- status $?"
    find . -type f | LC_ALL=C sort | while IFS= read -r file; do printf -- '-- file %s\n%s\n' "$file" "$(cat "$file")"; done
  } | perl -pe 's/\Q$ENV{PWD}/HERE/g; s/(?<![1-9])7\d{4}(?!\d)/"JOB" . ($seen{$&} ||= ++$count)/ge' >"../$1.txt"
}
export cases results
export -f until_there until_shown refused run_case

mkdir -p "$results"
if (($# == 0)); then
  # The first needs all the CPUs, and the next three mostly wait.
  bash -c 'run_case whole-node'
  # shellcheck disable=SC2046 # The names have no blanks.
  set -- requeue time-limit signal-before-limit $(basename -s .sh "$cases"/* | grep -vxE 'whole-node|requeue|time-limit|signal-before-limit')
fi
# shellcheck disable=SC2016 # It is for the inner shell.
printf '%s\n' "$@" | xargs -P 8 -n 1 bash -c 'run_case "$1"' -
