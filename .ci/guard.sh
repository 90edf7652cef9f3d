#!/usr/bin/env bash
# Holds this tree to what release 1 promised, by running the two side by side. Arguments go to Maven.
set -euo pipefail
cd "$(dirname "$0")/.."
build=$(.ci/build-release1.sh)

mvn -B -ntp verify -pl cli -am -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false -Dfailsafe.failIfNoSpecifiedTests=false \
  -Dassembly.skipAssembly -Dgroups=released -DexcludedGroups= "-Dshunter.release1=$build" "$@"
