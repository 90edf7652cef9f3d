#!/usr/bin/env bash
# Has an independent checker, in exact arithmetic, accept the schedules that come back from Kafka.
set -euo pipefail
shared=$1
# shellcheck source=.ci/services.sh
source .ci/services.sh
declare -A per_class=([0e4a51]=9 [11cb48]=6 [6214e9]=40 [7f04ca]=16 [ed69ec]=12)

# These runs are short, and start faster without the optimising compiler.
export SHUNTER_JAVA_OPTS=-XX:TieredStopAtLevel=1
start_serve --wire avro

check() {
  local trace=$1 policy
  shift
  for policy in paper tight; do
    printf '%-28s %-9s' "$(basename "$trace")" "$policy"
    ./shunter replay "$trace" "$@" --policy "$policy" --out "$work/replayed.csv" --bootstrap-server "$broker" >/dev/null
    python3 "$shared/tools/check_schedule.py" "$trace" "$work/replayed.csv" --policy "$policy" "$@"
    ./shunter simulate "$trace" "$@" --policy "$policy" --out - 2>/dev/null | cmp - "$work/replayed.csv"
  done
  printf '%-28s %-9s' "$(basename "$trace")" adaptive
  ./shunter simulate "$trace" "$@" --policy adaptive --out "$work/simulated.csv" >/dev/null
  python3 "$shared/tools/check_schedule.py" "$trace" "$work/simulated.csv" --policy any "$@"
}

for trace in "$shared"/cases/*.csv; do
  check "$trace"
done
for trace in "$shared"/traces/philly-??????{,-noisy}.csv; do
  n=${per_class[$(basename "$trace" .csv | cut -d- -f2)]}
  check "$trace" --machines "v100=$n,p100=$n,k80=$n"
done

python3 .ci/check-traces.py "$shared" "$broker"
