#!/usr/bin/env bash
# A first day with each package and with a clone: as an ordinary user, in an empty home. It installs the .deb, and makes
# an account, and removes both.
#   .ci/check-packages.sh BUILT-CLONE
set -euo pipefail
clone=$1
work=$(mktemp -d)
user=shunter-new-$$
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
installed=

as_user() {
  $sudo setpriv --reuid="$user" --regid="$user" --init-groups env -i -C "$home" HOME="$home" LANG=C.UTF-8 SHUNTER_CACHE=off PATH="$path" /bin/bash -euc "$1"
}

finish() {
  [ -z "${home:-}" ] || as_user 'shunter down --now' 2>/dev/null || true
  $sudo userdel --force "$user" 2>/dev/null || true
  [ -z "$installed" ] || $sudo dpkg --purge shunter >/dev/null
  $sudo rm -rf "$work"
}
trap finish EXIT

# Takes a name, and the PATH on which shunter is.
first_day() {
  home=$work/home-$1
  path=$2
  $sudo install -d -o "$user" -g "$user" "$home"
  # shellcheck disable=SC2016 # It is for the user's shell.
  as_user '
    mkdir "my project" && cd "my project"
    /usr/bin/python3 -m venv --without-pip venv && source venv/bin/activate
    echo "import sys; print(sys.prefix, *sys.argv)" >train.py
    seq 1000 | gzip >big.gz
    shunter up
    [ "$(shunter run python train.py --size 224)" = "$PWD/venv train.py --size 224" ]
    shunter submit -c "zcat big.gz | wc -l > count"
    shunter down
    [ "$(cat count)" = 1000 ]' >"$work/$1.log" 2>&1 || { cat "$work/$1.log" >&2; return 1; }
  echo "ok: up, run, submit and down from the $1"
}

chmod 755 "$work"
$sudo useradd --user-group --no-create-home "$user"
# The clone is this commit, and its build is nearly done.
(cd "$clone" && mvn -B -q -Ppackages package -pl cli -am -Dmaven.test.skip && touch cli/target/shunter.built)
first_day clone "$clone:/usr/bin:/bin"

# All of the system's commands but Java.
mkdir "$work/archive" "$work/bin"
tar -xzf "$clone"/cli/target/shunter-*-linux-*.tar.gz -C "$work/archive" --strip-components=1
find /usr/bin/ /bin/ -mindepth 1 -maxdepth 1 ! -name 'java*' -exec ln -sft "$work/bin" {} +
first_day archive "$work/archive/bin:$work/bin"
as_user 'shunter up --listen localhost --kafka-port 0 --api-port 0 && cd .local/share && shunter user add ada --admin --data-dir shunter &&
  shunter run --config shunter/access/users/ada.properties true && shunter down' >"$work/tls.log" 2>&1 || { cat "$work/tls.log" >&2; exit 1; }
echo "ok: the archive's own runtime makes certificates and speaks TLS"

deb=$(echo "$clone"/cli/target/shunter_*.deb)
lintian --fail-on error --suppress-tags classpath-contains-relative-path,codeless-jar "$deb" 2>&1 | { grep -v 'root privileges' || true; }
links_work() {
  grep -rHoP --include='*.md' ']\(\K(?!https?:)[^)#]+' "$1" | while IFS=: read -r page target; do
    [ -e "${page%/*}/$target" ] || { echo "$page links to $target, which is not in the package" >&2; exit 1; }
  done
}

if dpkg -s shunter >/dev/null 2>&1; then
  echo "Skipped: the .deb is not tried, since one is installed here."
  exit
fi
installed=yes
# A slim image may be set to leave out manual pages.
$sudo dpkg --path-include='/usr/share/*' --install "$deb" >"$work/dpkg.log" 2>&1 || { cat "$work/dpkg.log" >&2; exit 1; }
getent passwd shunter shunter-worker >/dev/null
[ -z "$(find /etc/systemd/system -name 'shunter*')" ]
zgrep -q 'keep.-variables' /usr/share/man/man1/shunter-up.1.gz
bash -n /usr/share/bash-completion/completions/shunter
links_work /usr/share/doc/shunter
links_work "$work/archive"
first_day .deb /usr/bin:/bin
echo "ok: lintian finds no error, and installing enables no service"
