#!/usr/bin/env bash
# Shunter with other people's tools: kcat submits and reads, and promtool judges the metrics and the alert rules.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh

start_serve --wire json
login=$work/data/access/submitter.kcat
for pool in build test docs; do
  start "$pool" Joined worker --pool "$pool" --class cpu --log-dir "$work/logs" --bootstrap-server "$broker" -- echo
done

# The example in the docs, as it is printed.
sed -n '/^## Submitting with kcat/,/^## [^S]/s/^    //p' docs/live.md | sed "s#shunter-data/#$work/data/#" | bash -euo pipefail

succeeded() {
  kcat -F "$login" -C -t shunter.completions -e -q | python3 -c '
import json, sys
sys.exit(sorted(e["pool"] for e in map(json.loads, sys.stdin) if e["outcome"] == "succeeded") != sorted(2 * ["build", "test", "docs"]))'
}
eventually succeeded
# Were every record on its pool's partition already, this check would show nothing about the others.
# No role may read what is submitted, so the owner does.
sed "s/^sasl.username=.*/sasl.username=owner/; s/^sasl.password=.*/sasl.password=$(cat "$work/data/secrets/owner")/" "$login" >"$work/owner.kcat"
rerouted=$(kcat -F "$work/owner.kcat" -C -t shunter.arrivals -e -q -f '%h\n' | grep -ac shunter.origin)
echo "ok: 6 jobs from kcat ran in 3 pools, $rerouted of them after a reroute"

sed -n '/^## A replay pool/,/^## R/s/^    //p' docs/topics.md | sed "s#shunter-data/#$work/data/#" | bash -euo pipefail
replayed() {
  kcat -F "$login" -C -t shunter.completions -e -q | grep '"pool":"trial".*"time":115,' >/dev/null
}
eventually replayed
echo "ok: the replay pool in the docs ran its job"

printf '%s\n' '{"pool": "a \"quoted\" \\ pool", "time": {"none": 1}}' | kcat -F "$login" -P -t shunter.arrivals
scraped() {
  curl -sf -u ":$(cat "$work/data/access/dashboard-token")" "$(grep -o 'http://.*' "$work/serve.log")metrics" >"$work/metrics" || return
  for name in $(grep -o 'shunter_[a-z_]*' examples/alerts.yml) kafka_stream_thread_process_total kafka_consumer_fetch_manager_records_lag; do
    grep -q "^${name}[{ ]" "$work/metrics" || return
  done
  grep -q quoted "$work/metrics"
}
eventually scraped
promtool check metrics <"$work/metrics"
promtool check rules examples/alerts.yml
promtool test rules .ci/alerts-test.yml
echo "ok: promtool accepts $(grep -vc '^#' "$work/metrics") series"

start secured ready serve --listen localhost --data-dir "$work/shunter-data" --kafka-port "$(free_port)" --http-port 0 --partitions 1
sed -n '/^## With kcat/,$s/^    //p' docs/security.md | (cd "$work" && bash -euo pipefail) | grep '"shunter.arrivals"' >/dev/null
(cd "$work" && exec bash -c "exec $(grep '^kcat .* -C ' "$OLDPWD/docs/security.md") -u -f '%k\n'") >"$work/followed.log" 2>&1 &
pids+=($!)
echo '{"pool": "p", "job": "secured"}' | kcat -F "$work/shunter-data/access/submitter.kcat" -P -t shunter.arrivals
listed() { ./shunter jobs --config "$work/shunter-data/access/monitor.properties" 2>&1 | grep '^secured  *held' >/dev/null; }
eventually listed
for change in 's/^sasl.password=/&x/' 's/^sasl.username=.*/sasl.username=broker/'; do
  sed "$change" "$work/shunter-data/access/submitter.kcat" >"$work/wrong.conf"
  { kcat -F "$work/wrong.conf" -L -m 2 2>&1 || true; } | grep 'Invalid username or password' >/dev/null
done
echo "ok: kcat submits to a secured broker with the settings in the docs"

eventually grep -qi disconnected "$work/followed.log"
./shunter cancel --config "$work/shunter-data/access/submitter.properties" --pool p secured >/dev/null
eventually grep -qx p "$work/followed.log"
echo "ok: the kcat consumer in the docs reads on past the end of its first login"
