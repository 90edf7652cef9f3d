#!/usr/bin/env bash
# The ways to get Shunter: the archive on each Java here, a fresh clone, and, on paper only, Docker Compose.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh
example=(replay examples/gpu-cluster.csv --machines "v100=4,p100=4,k80=4")
./shunter simulate "${example[@]:1}" >"$work/expected"

mkdir "$work/a path with spaces"
tar -xzf cli/target/shunter-*.tar.gz -C "$work/a path with spaces" --strip-components=1
ln -s "a path with spaces/bin/shunter" "$work/link"
for home in /usr/lib/jvm/*-{17,25}-*; do
  [ -x "$home/bin/java" ] || continue
  (cd "$work/a path with spaces" && JAVA_HOME=$home ../link "${example[@]}" 2>&1) | diff "$work/expected" -
  echo "ok: the archive replays the example on $(basename "$home"), with nothing on standard error"
done

sed "s|/opt/shunter/bin/shunter|$work/link|" examples/systemd/shunter.service >"$work/shunter.service"
sed "s|/opt/shunter/bin/shunter|$work/link|" examples/systemd/shunter-worker.service >"$work/shunter-worker.service"
systemd-analyze verify "$work"/*.service 2>&1 | diff /dev/null -
echo "ok: systemd finds no fault in the units (not run)"

"$work/link" completion >"$work/completion"
bash -c 'source "$1"; COMP_WORDS=(shunter rerun --fa) COMP_CWORD=2 COMP_LINE="shunter rerun --fa"
  _complete_shunter 2>/dev/null; [ "${COMPREPLY[*]}" = --failed ]' - "$work/completion"
echo "ok: bash completes an option"

git clone -q "file://$PWD" "$work/clone"
(cd "$work/clone" && ./shunter "${example[@]}") | diff "$work/expected" -
echo "ok: a fresh clone builds and replays the example"

docker-compose config --quiet
echo "ok: docker-compose.yml is valid (not run)"
