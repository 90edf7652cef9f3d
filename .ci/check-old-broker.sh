#!/usr/bin/env bash
# The oldest broker that the docs name runs a replay and a live pool.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh

version=3.6.2
cat >"$work/pom.xml" <<END
<project><modelVersion>4.0.0</modelVersion><groupId>check</groupId><artifactId>old-broker</artifactId><version>1</version>
<dependencies><dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>$version</version></dependency></dependencies>
</project>
END
mvn -B -q -f "$work/pom.xml" org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies "-DoutputDirectory=$work/kafka"

broker=127.0.0.1:$(free_port)
controller=127.0.0.1:$(free_port)
cat >"$work/broker.properties" <<END
process.roles=broker,controller
node.id=1
listeners=PLAINTEXT://$broker,CONTROLLER://$controller
controller.listener.names=CONTROLLER
controller.quorum.voters=1@$controller
log.dirs=$work/topics
offsets.topic.replication.factor=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
controlled.shutdown.enable=false
END
kafka=(java -XX:TieredStopAtLevel=1 -cp "$work/kafka/*")
"${kafka[@]}" kafka.tools.StorageTool format -t AAAAAAAAAAAAAAAAAAAAQQ -c "$work/broker.properties" >"$work/format.log" 2>&1
"${kafka[@]}" kafka.Kafka "$work/broker.properties" >"$work/kafka.log" 2>&1 &
pids+=($!)
listed() { kcat -L -b "$broker" -m 1 >/dev/null 2>&1; }
eventually listed

export SHUNTER_KAFKA_BOOTSTRAP_SERVERS=$broker SHUNTER_POOL=lab
start serve ready serve --data-dir "$work/data" --http-port 0 --partitions 2
start worker Joined worker --class cpu --slots 2 --log-dir "$work/logs" -- echo
./shunter submit --id sweep --array 1-20 --wait -- old >/dev/null
[ "$(./shunter logs sweep.7)" = old ]
example=(examples/gpu-cluster.csv --machines "v100=4,p100=4,k80=4")
./shunter replay "${example[@]}" | diff <(./shunter simulate "${example[@]}") -
echo "ok: a sweep, its output and a replay on Kafka $version"
