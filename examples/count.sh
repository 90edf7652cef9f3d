#!/bin/sh
# A resumable job: it prints each number from 1 to $1 once, however often it is stopped.
state=${SHUNTER_JOB:?}.state
trap 'stop=yes' TERM
n=0 stop=
if [ -n "${SHUNTER_RESUMED:-}" ] && [ -s "$state" ]; then read -r n <"$state"; fi

while [ "$n" -lt "$1" ]; do
  [ -z "$stop" ] || exit 75
  sleep 0.1
  n=$((n + 1))
  echo "$n"
  echo "$n" >"$state"
done
: >"$SHUNTER_DONE"
