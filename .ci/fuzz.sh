#!/usr/bin/env bash
# Fuzzes the codec, the trace readers and sbatch's directives with Jazzer, for this many seconds each. It needs a build with the tests.
set -euo pipefail
seconds=${1:-60}
findings=cli/target/fuzz
mkdir -p "$findings"
mvn -B -q compile dependency:build-classpath -pl cli -am -Dmdep.outputFile=target/test-classpath
classpath=cli/target/test-classes:cli/target/classes:$(cat cli/target/test-classpath)

for class in fuzz.FuzzInputs fuzz.FuzzTraces slurm.submit.FuzzDirectives; do
  target=${class##*Fuzz}
  java -Xmx512m -cp "$classpath" dev.shunter.cli.fuzz.FuzzSeeds "$target" "$findings/$target"
  java -Xmx512m -cp "$classpath" com.code_intelligence.jazzer.Jazzer \
    "--target_class=dev.shunter.cli.$class" "--reproducer_path=$findings" \
    '--instrumentation_includes=dev.shunter.**:org.apache.avro.io.**:de.siegmar.**' \
    "-max_total_time=$seconds" -timeout=120 -seed=1 "-artifact_prefix=$findings/" "$findings/$target" >"$findings/$target.log" 2>&1 ||
    { tail -n 60 "$findings/$target.log"; exit 1; }
  echo "ok: $target: $(grep '^Done' "$findings/$target.log")"
done
