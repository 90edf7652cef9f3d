#!/usr/bin/env bash
# Snakemake, batchtools and Nextflow run their workflows through Shunter's Slurm commands. The first and the last also report a
# step that fails, and leave no job after Ctrl-C.
#   check-workflows.sh WORKFLOWS [TOOL]...
set -euo pipefail
workflows=$(realpath "$1")
shift
lib=${XDG_CACHE_HOME:-$HOME/.cache}/shunter/nextflow-$(cksum <"$workflows/nextflow/pom.xml" | cut -d' ' -f1)

# Such tools look for updates, so they run where there is only loopback.
if [ -z "${ONLY_LOOPBACK:-}" ]; then
  [ -d "$lib" ] || { mvn -B -q -f "$workflows/nextflow/pom.xml" org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies \
    "-DoutputDirectory=$lib.part" "-DmarkersDirectory=$lib.part" && mv "$lib.part" "$lib"; }
  ONLY_LOOPBACK=yes exec unshare --net "$0" "$workflows" "$@"
fi
ip link set lo up
# shellcheck source=.ci/services.sh
source .ci/services.sh
shunter=$PWD/shunter
USER=$(id -un)
export USER NXF_OFFLINE=true NXF_ANSI_LOG=false NXF_HOME=$work/nextflow-home

start_up --slots 4 --listen 127.0.0.1
# The Nextflow workflow names the partition lab.
start worker Joined worker --config "$work/data/shunter/access/worker.properties" --pool lab --class cpu --slots 8 --log-dir "$work/logs"

snakemake=(snakemake --slurm -j 3)
nextflow=(java -XX:TieredStopAtLevel=1)
for package in java.lang java.io java.nio java.net java.util java.util.concurrent.{locks,atomic} java.nio.file.spi sun.nio.fs; do
  nextflow+=("--add-opens=java.base/$package=ALL-UNNAMED")
done
nextflow+=(-cp "$lib/*" nextflow.cli.Launcher run main.nf)

fail() { echo "failed: $*" >&2; tail -n 40 log >&2; sacct -o JobID,JobName%30,State%14,MaxRSS >&2; exit 1; }
# A fresh copy of a workflow, changed by a sed script.
enter() { cd "$(mktemp -d -p "$work")" && cp -r "$workflows/$1/." . && sed -i -e "${2:-}" ./*; }
count() { sacct -nPX -o WorkDir,State | grep -c "^$PWD.*|$1\$" || true; }
runs() { [ "$(count RUNNING)" = 3 ]; }
is_idle() { [ "$(count '\(RUNNING\|PENDING\)')" = 0 ]; }

# To the whole process group, as from a terminal, once the tool has noted all its jobs.
interrupt() {
  local noted=$1 log=$2
  shift 2
  setsid env --default-signal=INT "$@" >log 2>&1 &
  local tool=$!
  # shellcheck disable=SC2317 # It is called by name.
  has_noted() { [ "$(grep -cs "$noted" "$log")" = 3 ]; }
  eventually has_noted
  eventually runs
  kill -INT -- "-$tool"
  wait "$tool" || true
  is_idle || fail "jobs are left"
  [ "$(count CANCELLED)" = 3 ] || fail "the jobs were not cancelled"
}

check_snakemake() {
  enter snakemake
  "${snakemake[@]}" >log 2>&1 || fail "Snakemake's workflow"
  [ "$(cat out/*.txt | grep -cE '^[123] [0-9]+$')" = 3 ] || fail "Snakemake's files"
  enter snakemake 's/shell: .*/shell: "exit 3"/'
  if "${snakemake[@]}" >log 2>&1 || ! grep -q "SLURM status is: 'FAILED'" log; then fail "Snakemake's failing step"; fi
  enter snakemake 's/shell: .*/shell: "sleep 300"/'
  interrupt 'has been submitted' log "${snakemake[@]}"
  echo "ok: Snakemake runs its workflow, reports a failure, and leaves no job after Ctrl-C"
}

check_batchtools() {
  enter batchtools
  { Rscript flow.R >log 2>&1 && grep -q '^\[1\] 1 4 9$' log; } || fail "batchtools' workflow"
  echo "ok: batchtools runs its workflow"
}

check_nextflow() {
  enter nextflow
  { "${nextflow[@]}" >log 2>&1 && [ "$(grep -cE '^(1|4|9) [0-9]+$' log)" = 3 ]; } || fail "Nextflow's workflow"
  "$shunter" estimates --pool lab | grep -q 'nf-square ' || fail "Nextflow's kind"
  enter nextflow 's/sleep 3;/exit 3;/'
  if "${nextflow[@]}" >log 2>&1 || ! grep -q 'error exit status (3)' log; then fail "Nextflow's failing step"; fi
  enter nextflow 's/sleep 3;/sleep 300;/'
  interrupt 'Submitted process' .nextflow.log "${nextflow[@]}"
  echo "ok: Nextflow runs its workflow, reports a failure, and leaves no job after Ctrl-C"
}

(($#)) || set -- snakemake batchtools nextflow
checks=()
for tool in "$@"; do
  "check_$tool" &
  checks+=($!)
done
for check in "${checks[@]}"; do wait "$check"; done

cd "$work"
sacct -P -X -o JobID,JobName,User,Submit,Start,End,Elapsed,Timelimit,NCPUS,AllocTRES,State >jobs.sacct
"$shunter" compare jobs.sacct --machines node=1x8 >log 2>&1 || fail "compare"
echo "ok: compare reads what sacct prints"
