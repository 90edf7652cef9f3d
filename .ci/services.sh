# shellcheck shell=bash
# For the checks to source: a scratch directory, and background processes that end with the script.
work=$(mktemp -d)
export XDG_STATE_HOME=$work/state
pids=()

finish() {
  for ((i = ${#pids[@]} - 1; i >= 0; i--)); do
    kill "${pids[i]}" 2>/dev/null || continue
    wait "${pids[i]}" || true
  done
  rm -rf "$work"
}
trap finish EXIT

free_port() { python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }

# Retries a command until it succeeds, for two minutes at most.
eventually() {
  local deadline=$((SECONDS + 120))
  until "$@"; do
    ((SECONDS < deadline)) || { echo "gave up on: $*" >&2; cat "$work"/*.log >&2; return 1; }
    sleep 0.2
  done
}

# Starts a shunter command with its output in NAME.log, and waits until it prints a word.
start() {
  local name=$1 word=$2
  shift 2
  ./shunter "$@" >"$work/$name.log" 2>&1 &
  pids+=($!)
  eventually grep -qs "$word" "$work/$name.log"
}

# Sets broker.
start_serve() {
  local port
  port=$(free_port)
  # shellcheck disable=SC2034
  broker=localhost:$port
  start serve ready serve --data-dir "$work/data" --kafka-port "$port" --http-port 0 "$@"
}

# Starts up with its files in the scratch directory, and puts Shunter's Slurm commands first on the PATH.
start_up() {
  export XDG_DATA_HOME=$work/data PATH=$work/bin:$PATH
  ./shunter slurm install "$work/bin" >/dev/null 2>&1
  start up Joined up --foreground "$@"
  # shellcheck disable=SC2317 # It is called by name.
  has_node() { [ -n "$(sinfo -h -N)" ]; }
  eventually has_node
}
