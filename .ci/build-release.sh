#!/usr/bin/env bash
# Builds a version that .ci/releases lists from the history, once, and prints where it is.
set -euo pipefail
cd "$(dirname "$0")/.."
commit=$(awk -v version="$1" '$1 == version { print $2 }' .ci/releases)
[ -n "$commit" ] || { echo ".ci/releases lists no version $1" >&2; exit 2; }
build=${XDG_CACHE_HOME:-$HOME/.cache}/shunter/$commit

if [ ! -f "$build/built" ]; then
  git cat-file -e "$commit^{commit}" || { echo "This needs the history back to $commit: run git fetch --unshallow" >&2; exit 1; }
  rm -rf "$build"
  mkdir -p "$build"
  git archive "$commit" | tar -x -C "$build"
  (cd "$build" && mvn -B -q package -pl cli -am -Dmaven.test.skip -Dassembly.skipAssembly </dev/null >&2)
  touch "$build/built"
fi
echo "$build"
