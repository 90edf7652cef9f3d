#!/usr/bin/env bash
# Holds this tree to what each release in .ci/releases promised, by running them side by side. Arguments go to Maven.
set -euo pipefail
cd "$(dirname "$0")/.."
builds=()
while read -r version _; do
  builds+=("-Dshunter.release.$version=$(.ci/build-release.sh "$version")")
done <.ci/releases

mvn -B -ntp verify -pl cli -am -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false -Dfailsafe.failIfNoSpecifiedTests=false \
  -Dassembly.skipAssembly -Dgroups=released -DexcludedGroups= "${builds[@]}" "$@"
