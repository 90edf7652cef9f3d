#!/usr/bin/env bash
# Runs the kcat example of docs/live.md as it is printed, and sees every job succeed.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh

start_serve
for pool in build test docs; do
  start "$pool" Joined worker --pool "$pool" --class cpu --log-dir "$work/logs" --bootstrap-server "$broker" -- echo
done

sed -n '/^## Submitting with kcat/,/^## [^S]/s/^    //p' docs/live.md | sed "s/localhost:9092/$broker/" | bash -euo pipefail

succeeded() {
  ./shunter status --json --bootstrap-server "$broker" |
    python3 -c 'import json, sys; sys.exit([p["totals"]["succeeded"] for p in json.load(sys.stdin)["pools"]] != [2, 2, 2])'
}
eventually succeeded
# Were every record on its pool's partition already, this check would show nothing about the others.
rerouted=$(kcat -b "$broker" -C -t shunter.arrivals -e -q -f '%h\n' | grep -ac shunter.origin)
echo "ok: 6 jobs from kcat ran in 3 pools, $rerouted of them after a reroute"
