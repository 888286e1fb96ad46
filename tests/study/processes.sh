#!/bin/bash
# What takes several processes: a run that is stopped and resumed, and ranks under mpirun on this machine.
# Usage: processes.sh TELSIM resume
#        processes.sh TELSIM ranks MPIRUN
set -euo pipefail
telsim=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
cat >spec.yaml <<'END'
params: {rate: 500/s}
processors: {CP: {kind: central, instruction_time: 1us}}
traffic: {jobs: {rate: rate, send: JOB}}
blocks: {B: {states: {ready: {JOB: {cp: 1000, do: [{outcome: done}]}}}}}
require: [CP.utilization <= 80%]
run: {duration: 200ms, replications: 4, max_calls: 100, max_replications: 12}
END

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

resume() {
  local command=("$telsim" sweep spec.yaml --vary "rate=100/s,200/s" --replications 100)
  "${command[@]}" >whole.csv
  # With job control, a job in the background does not ignore Ctrl-C.
  set -m
  for stop in INT:130 KILL:137; do
    rm -rf runs
    # Nobody reads the pipe, which is full, so the command cannot end before it is stopped.
    rm -f pipe && mkfifo pipe && exec 3<>pipe
    dd if=/dev/zero of=pipe bs=4096 oflag=nonblock 2>/dev/null || true
    "${command[@]}" --out runs >pipe &
    local job=$! status=0
    until compgen -G 'runs/*.run' >/dev/null; do
      kill -0 "$job" || fail "it stored nothing"
      sleep 0.01
    done
    kill -s "${stop%:*}" "$job"
    wait "$job" || status=$?
    exec 3>&-
    [ "$status" = "${stop#*:}" ] || fail "status $status after $stop"
    "${command[@]}" --out runs | cmp - whole.csv
  done
}

ranks() {
  local launch=("$1" -n 3 --oversubscribe --host localhost:3 --mca pml ob1 --mca btl "self,vader"
    --mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo)
  if [ "$(id -u)" = 0 ]; then
    launch+=(--allow-run-as-root)
  fi
  # Open MPI does not free all that it takes.
  export ASAN_OPTIONS=detect_leaks=0
  same() {
    local alone=0 together=0
    "$telsim" "$@" >alone.out 2>alone.err || alone=$?
    "${launch[@]}" "$telsim" "$@" >together.out 2>together.err || together=$?
    [ "$alone" = "$together" ] || fail "$*: status $together, not $alone: $(cat together.err)"
    cmp alone.out together.out
    # mpirun adds its own words after a failure.
    [ "$(grep -c 'error\|warning' alone.err)" = "$(grep -c '^[^ ]*:.*error\|^warning' together.err)" ] || fail "$*: other messages"
  }
  same run spec.yaml --json --precision CP.utilization=6% --warmup auto --every 50ms
  same sweep spec.yaml --vary rate=100/s,9000/s,300/s
  same capacity spec.yaml --vary rate=1/s..9000/s --set rate=5000/s --json --out runs
  same check spec.yaml
  if ldd "$telsim" | grep libmpi; then
    fail "the program needs libmpi"
  fi
}

"$2" "${@:3}"
