#!/usr/bin/env bash
# The API from outside: the manual's curl and Python examples, and a client generated from the OpenAPI description.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh

port=$(free_port)
access=$work/shunter-data/access
start serve ready serve --listen localhost --api-port "$port" --socket "$work/api.sock" --data-dir "$work/shunter-data" \
  --kafka-port "$(free_port)" --http-port 0 --partitions 1
start worker Joined worker --config "$access/worker.properties" --pool lab --class cpu --slots 4 --log-dir "$work/logs" -- env
./shunter user add ada --data-dir "$work/shunter-data" >/dev/null
cp "$access/users/ada.properties" "$access/authority.pem" "$work"

said=$(sed -n '1,/^## /s/^    //p' docs/api.md | sed "s/head.example.org:8443/localhost:$port/" | (cd "$work" && bash -euo pipefail))
[[ $said = *$'\nhello'* ]] || { echo "the curl example said: $said" >&2; exit 1; }
echo "ok: the curl example ran a job and read its output"

# shellcheck disable=SC2016 # These are Markdown's backticks.
sed -n '/^```python/,/^```$/p' docs/api.md | sed '1d;$d' | diff - examples/api_example.py
diff <(timeout 120 python3 -I -S examples/api_example.py "$work/ada.properties" lab) <(printf '%s\n' 'accepted 3' 'printed task 1' 'cancelled 3')
echo "ok: the Python example submitted an array, followed its output and cancelled it"

cp .ci/api-client.ts "$work"
cd "$work"
echo '{"type": "module"}' >package.json
npm install --silent --no-audit --no-fund --ignore-scripts openapi-typescript@7.13.0 openapi-fetch@0.17.0 typescript@5.9.3 @types/node@20
curl -sf --cacert authority.pem "https://localhost:$port/v1/openapi.json" >openapi.json
npx --no openapi-typescript openapi.json -o shunter.d.ts >/dev/null
npx --no -- tsc --strict --skipLibCheck --target es2022 --module nodenext api-client.ts
API=https://localhost:$port TOKEN=$(sed -n 's/^shunter.api.token=//p' ada.properties) NODE_EXTRA_CA_CERTS=authority.pem timeout 120 node api-client.js
echo "ok: a generated client did the same"
