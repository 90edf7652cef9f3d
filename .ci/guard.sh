#!/usr/bin/env bash
# Holds this tree to what release 1 promised, by running the two side by side. Arguments go to Maven.
set -euo pipefail
cd "$(dirname "$0")/.."
commit=403c288
build=${XDG_CACHE_HOME:-$HOME/.cache}/shunter/$commit

if [ ! -f "$build/built" ]; then
  git cat-file -e "$commit^{commit}" || { echo "The guard needs the history back to $commit: run git fetch --unshallow" >&2; exit 1; }
  rm -rf "$build"
  mkdir -p "$build"
  git archive "$commit" | tar -x -C "$build"
  (cd "$build" && mvn -B -q package -pl cli -am -Dmaven.test.skip -Dassembly.skipAssembly)
  touch "$build/built"
fi

mvn -B -ntp verify -pl cli -am -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false -Dfailsafe.failIfNoSpecifiedTests=false \
  -Dassembly.skipAssembly -Dgroups=released -DexcludedGroups= "-Dshunter.release1=$build" "$@"
