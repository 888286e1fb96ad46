# shellcheck shell=bash
# What the tests of limits share. They run the real program, given as the first argument, in a folder of their own.
set -uo pipefail
telsim=$(realpath "$1")
folder=$(mktemp -d)
faults=0
trap 'status=$?; rm -rf "$folder"; exit $((status != 0 || faults > 0))' EXIT
cd "$folder" || exit

megabytes=400
cpu_seconds=10

fault() {
  echo "FAILED, line ${BASH_LINENO[-2]}: $*" >&2
  faults=$((faults + 1))
}

# judge STATUS TEXT ACTUAL_STATUS: the file `said` must hold TEXT.
judge() {
  if [ "$3" != "$1" ] || ! grep -qF -- "$2" said; then
    fault "wanted status $1 and '$2', but got $3 and: $(head -c 600 said)"
  fi
}

# ends STATUS TEXT ARGUMENT...: telsim ends so, within the caps on memory and CPU time.
ends() {
  (ulimit -v $((megabytes * 1024)) -t "$cpu_seconds" && exec "$telsim" "${@:3}") > said 2>&1
  judge "$1" "$2" $?
}

# each COUNT TEXT: so many lines, each with its number, from 1, in the place of one @.
each() {
  seq -f "${2/@/%.0f}" "$1"
}

# repeated COUNT TEXT: on one line.
repeated() {
  yes -- "$2" | head -n "$1" | tr -d '\n'
}
