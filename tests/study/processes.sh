#!/bin/bash
# What takes several processes: a run that is stopped and resumed, ranks under mpirun on this machine,
# and launchers that must be refused.
# Usage: processes.sh TELSIM resume
#        processes.sh TELSIM ranks MPIRUN
#        processes.sh TELSIM launchers
#        processes.sh TELSIM without_mpi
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

# usage: ends STATUS "NAME=VALUE..." ARGUMENT...
# The variables stand in for a launcher, and no others are set.
ends() {
  local variables status=0
  read -ra variables <<<"$2"
  env -i "${variables[@]}" "$telsim" "${@:3}" >out 2>err || status=$?
  [ "$status" = "$1" ] || fail "$2 ${*:3}: status $status, not $1: $(cat err)"
}

launchers() {
  local place batch="SLURM_JOB_ID=7 SLURM_NTASKS=4 SLURM_PROCID=0"
  local shell="$batch SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=40000"
  "$telsim" run spec.yaml >alone.out
  for place in "PMI_RANK=0 PMI_SIZE=2 MPI_LOCALNRANKS=1" "PMI_RANK=1 PMI_SIZE=2" "PMI_ID=0 MPI_LOCALNRANKS=2" \
    "$batch SLURM_STEP_NUM_TASKS=4" "$shell SLURM_PROCID=1" "$shell PMI_RANK=0 PMI_SIZE=2 MPI_LOCALNRANKS=2" \
    "MV2_COMM_WORLD_RANK=0 MV2_COMM_WORLD_SIZE=2" "FLUX_TASK_RANK=0 FLUX_JOB_SIZE=2" \
    "JSM_NAMESPACE_RANK=0 JSM_NAMESPACE_SIZE=2" "PALS_RANKID=0 PALS_LOCAL_SIZE=2" ALPS_APP_PE=1 PMIX_RANK=1; do
    ends 2 "$place" run spec.yaml --out runs
    grep -q "whole study.*Open MPI" err || fail "$place: $(cat err)"
    if [ -s out ] || [ -e runs ]; then
      fail "$place: the study was begun"
    fi
    ends 0 "$place" check spec.yaml
    ends 0 "$place TELSIM_IGNORE_LAUNCHER=1" run spec.yaml
    cmp out alone.out
  done
  for command in sweep compare capacity; do
    ends 2 "PMI_RANK=0 PMI_SIZE=2" "$command" spec.yaml --vary rate=1/s,2/s
    grep -q "PMI_SIZE=2" err || fail "$command: $(cat err)"
  done
  for place in "$batch" "$batch SLURM_STEP_NUM_TASKS=1" "$shell" "$shell PMI_RANK=0 PMI_SIZE=4" PMIX_RANK=0 \
    "$batch SLURM_STEP_NUM_TASKS=4 PMI_RANK=0 PMI_SIZE=1 MPI_LOCALNRANKS=1" \
    "$batch SLURM_STEP_NUM_TASKS=4 OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1" \
    "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2 TELSIM_IGNORE_LAUNCHER=1"; do
    ends 0 "$place" run spec.yaml
    cmp out alone.out
  done
}

without_mpi() {
  ends 2 "OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2" run spec.yaml
  grep -q "built without Open MPI" err || fail "$(cat err)"
  ends 0 "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2" run spec.yaml
  [ ! -s out ] || fail "the second rank did the study"
}

"$2" "${@:3}"
