#!/usr/bin/env bash
# What check-vm.sh runs as root in a new computer. It follows docs/install.md.
# shellcheck disable=SC2016 # The quoted lines are for jobs' shells.
set -Eeuo pipefail
trap 'echo "failed at line $LINENO"; journalctl --no-pager -n 80 -u "shunter*"; tail -n 40 /home/*/.local/state/shunter/up.log' ERR

ok() { echo "ok: $1 (at $SECONDS s)"; }
eventually() {
  local deadline=$((SECONDS + 600))
  until "$@"; do
    ((SECONDS < deadline)) || return
    sleep 1
  done
}
has_logged() { journalctl --no-pager -u "$1" | grep "$2" >/dev/null; }
as() { runuser --login "$1" --command "export SHUNTER_POOL=$pool; $2"; }

# Takes a user, and the control group in which their jobs' own are made.
check_jobs() {
  as "$1" 'shunter run cat /proc/self/cgroup' | grep -E "$2/shunter-job-"
  ok "the first job has a control group"

  as "$1" '! shunter run --memory 60M --output out -c "python3 -c \"b = b'\''x'\'' * (300 << 20)\"; echo \$? >status"'
  [ "$(cat "/home/$1/status")" = 137 ]
  tail -n 1 "/home/$1/out" | grep 'ran out of memory'
  ok "the kernel kills only the process that passes the memory"

  # With no variables, session, parent or tag, only its control group gives it away.
  as "$1" 'shunter run -c "ulimit -x unlimited; (setsid env -i sh -c '\''sleep 900 & echo \$! >daemon'\'' &); until [ -s daemon ]; do sleep 0.1; done"'
  [ ! -e "/proc/$(cat "/home/$1/daemon")" ]
  ok "a daemon ends with its job"
}

pool=lab
dpkg --install shunter_*.deb >/dev/null
useradd --create-home --shell /bin/bash ada
useradd --create-home --shell /bin/bash bob

# Under emulation, Java's collector with several threads now and then crashes.
echo 'DefaultEnvironment=SHUNTER_JAVA_OPTS=-XX:+UseSerialGC' >>/etc/systemd/system.conf
systemctl daemon-reexec

systemctl enable --now shunter
eventually has_logged shunter 'ready: routing'
install -D -m 600 /var/lib/shunter/access/worker.properties /etc/shunter/worker.properties
echo 'SHUNTER_OPTIONS=--pool lab --class cpu --slots 2' >/etc/shunter/worker.env
systemctl enable --now shunter-worker-as-submitter
eventually has_logged shunter-worker-as-submitter Joined
has_logged shunter-worker-as-submitter 'Each job gets a control group'
check_jobs ada shunter-worker-as-submitter.service

echo 'SHUNTER_OPTIONS=--pool lab --class cpu --slots 2 --run-for-everyone' >/etc/shunter/worker.env
chown shunter-worker /etc/shunter/worker.properties
systemctl enable --now shunter-worker
eventually has_logged shunter-worker Joined
as ada 'shunter run --chdir / cat /proc/self/cgroup' | grep 'shunter-worker.service/shunter-job-'
ok "a worker that is not root has control groups too"

[ "$(systemctl show --property=NRestarts --value shunter shunter-worker shunter-worker-as-submitter | xargs)" = '0 0 0' ]
ok "no unit has had to restart"
systemctl stop shunter-worker shunter

# Each of these is a login of its own, and so is followed by a logout.
pool=main
as bob 'shunter up'
check_jobs bob 'user@[0-9]+.service/.*\.scope'
as bob 'shunter down'
ok "up has control groups from its user's systemd, and outlives a logout"
