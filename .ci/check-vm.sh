#!/usr/bin/env bash
# Tries the .deb under a real systemd with control groups of version 2, in an emulated computer.
#   check-vm.sh IN_VM    That is a script which copies a folder into such a computer, and runs its run.sh as root.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mvn -B -q -Ppackages package -pl cli -am -Dmaven.test.skip
cp cli/target/shunter_*.deb "$work"
cp .ci/in-vm.sh "$work/run.sh"
"$1" "$work"
