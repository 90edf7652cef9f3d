#!/usr/bin/env bash
# The ways to get Shunter: the archive on each Java here, the packages, a fresh clone, and, on paper only, Docker Compose.
set -euo pipefail
# shellcheck source=.ci/services.sh
source .ci/services.sh
example=(replay examples/gpu-cluster.csv --machines "v100=4,p100=4,k80=4")
./shunter simulate "${example[@]:1}" >"$work/expected"

mkdir "$work/a path with spaces"
tar -xzf cli/target/shunter-*.tar.gz -C "$work/a path with spaces" --strip-components=1
ln -s "a path with spaces/bin/shunter" "$work/link"
export SHUNTER_CACHE=off
for home in /usr/lib/jvm/*-{17,25}-*; do
  [ -x "$home/bin/java" ] || continue
  (cd "$work/a path with spaces" && JAVA_HOME=$home ../link "${example[@]}" 2>&1) | diff "$work/expected" -
  echo "ok: the archive replays the example on $(basename "$home"), with nothing on standard error"
done

# Java 17 archives no class of a jar whose path has a space.
mv "$work/a path with spaces" "$work/plain"
ln -sf plain/bin/shunter "$work/link"
is_archived() {
  SHUNTER_CACHE=$work/cache SHUNTER_JAVA_OPTS=-Xlog:class+load "$work/link" --version | grep 'cli.Shunter source: shared objects' >/dev/null
}
printf '%s\n' 1 2 3 4 | SHUNTER_CACHE=$work/cache xargs -P4 -I{} "$work/link" --version >/dev/null
is_made() { [ -n "$(find "$work/cache" -name client.jsa)" ] && [ -z "$(find "$work/cache" -name 'making-*')" ]; }
[ "$(find "$work/cache" -name 'making-*' | wc -l)" -le 1 ]
eventually is_made
is_archived
# A rehearsal that is cut short leaves an archive too, and only slow commands would show it.
SHUNTER_SOCKET=$work/none SHUNTER_CACHE=$work/cache SHUNTER_JAVA_OPTS=-Xlog:class+load:file=$work/classes "$work/link" jobs 2>/dev/null || true
grep -q 'http.Endpoint source: shared objects' "$work/classes"
# With a changed jar the archive no longer fits. No other can be made where a file is in the way, as in a read-only home.
touch -d tomorrow "$work/plain"/lib/picocli-*.jar
archive=$(find "$work/cache" -name client.jsa)
SHUNTER_JAVA_OPTS="-XX:SharedArchiveFile=stale.jsa" SHUNTER_CACHE=$work/expected/cache bash -c 'cd "$1" && cp "$2" stale.jsa && ./link --version 2>&1' - "$work" "$archive" |
  diff <(./shunter --version) -
echo "ok: commands that start together make one class archive, and one that is stale or cannot be made does no harm"

for unit in examples/systemd/*.service; do
  sed "s|/opt/shunter/bin/shunter|$work/link|" "$unit" >"$work/${unit##*/}"
done
systemd-analyze verify "$work"/*.service 2>&1 | diff /dev/null -
mkdir -p "$work/root/etc"
systemd-sysusers --root "$work/root" "$PWD/examples/systemd/shunter.conf" 2>/dev/null
grep -q '^shunter-worker:.*:/var/lib/shunter-worker:' "$work/root/etc/passwd"
[ "$(grep -cE '^(render|video):.*:shunter-worker$' "$work/root/etc/group")" = 2 ]
echo "ok: systemd finds no fault in the units (not run), and makes their users"

"$work/link" completion >"$work/completion"
bash -c 'source "$1"; COMP_WORDS=(shunter rerun --fa) COMP_CWORD=2 COMP_LINE="shunter rerun --fa"
  _complete_shunter 2>/dev/null; [ "${COMPREPLY[*]}" = --failed ]' - "$work/completion"
echo "ok: bash completes an option"

git clone -q "file://$PWD" "$work/clone"
(cd "$work/clone" && ./shunter "${example[@]}") | diff "$work/expected" -
echo "ok: a fresh clone builds and replays the example"

chmod a+rx "$work"
.ci/check-packages.sh "$work/clone"

docker-compose config --quiet
echo "ok: docker-compose.yml is valid (not run)"
