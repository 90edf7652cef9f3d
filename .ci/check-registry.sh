#!/usr/bin/env bash
# A real schema registry, Apicurio, and a client that shares no code with Shunter.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh

version=2.3.1.Final
mvn -B -q -N dependency:unpack "-Dartifact=io.apicurio:apicurio-registry-app:$version:tar.gz:all" \
  "-DoutputDirectory=$work/apicurio" "-DmarkersDirectory=$work/markers"
npm install --silent --no-audit --no-fund --ignore-scripts --prefix "$work" kafkajs@2.2.4 @kafkajs/confluent-schema-registry@4.1.0

port=$(free_port)
registry=http://127.0.0.1:$port/apis/ccompat/v6
java -XX:TieredStopAtLevel=1 -Dquarkus.http.host=127.0.0.1 "-Dquarkus.http.port=$port" \
  -jar "$(find "$work/apicurio" -name '*-runner.jar')" >"$work/apicurio.log" 2>&1 &
pids+=($!)
eventually curl -sf -o /dev/null "$registry/subjects"

start_serve --no-auth --wire registry --schema-registry "$registry" --partitions 2
start worker Joined worker --pool lab --class cpu --log-dir "$work/logs" --bootstrap-server "$broker" -- echo
NODE_PATH=$work/node_modules timeout 120 node .ci/registry-client.js "$broker" "$registry"
./shunter wait --pool lab a b --bootstrap-server "$broker" --schema-registry "$registry"
echo "ok: a Node.js client submitted two jobs through Apicurio $version, and decoded their events"
