#!/bin/bash
# Usage: output.sh TELSIM
# A full disk, an unwritable folder and a closed pipe end each command with its status and a message,
# and leave earlier files whole.
# shellcheck source=tests/limits/common.sh
source "$(dirname "$0")/common.sh"

cat > spec <<'END'
params: {rate: 500/s}
processors: {CP: {kind: central, instruction_time: 1us}}
traffic: {jobs: {rate: rate, send: JOB}}
blocks:
  B: {states: {i: {JOB: {cp: 1000, do: {if: chance(99%), then: {outcome: done}}}}}}
require: [CP.utilization <= 80%]
scenarios: {one: {expect: [jobs -> B JOB]}}
run: {duration: 100ms, replications: 2, max_replications: 4}
END
studies=("run spec" "sweep spec --vary rate=1/s,2/s" "compare spec --vary rate=1/s,2/s"
  "capacity spec --vary rate=100/s..2000/s")
printing=("${studies[@]}" "${studies[@]/%/ --json}" "run spec --every 10ms" "run spec --profile" "check spec"
  "diagram spec" "verify spec" "verify spec --record" "explore spec" "gen spec -o generated" new man completion
  --help --version "run --help")
writing=("${studies[@]/%/ --html}" "diagram spec -o" "verify spec --junit" "verify spec --record -o"
  "explore spec --save" "gen spec -o generated --depfile")
for format in text jsonl svg mermaid plantuml mscgen z120 chrome; do
  printing+=("trace spec --format $format")
  writing+=("trace spec --format $format -o")
done

# A pipe that nobody reads any more.
mkfifo pipe
exec 3<> pipe
exec 4> pipe 3>&-

for command in "${printing[@]}"; do
  read -ra words <<< "$command"
  "$telsim" "${words[@]}" > /dev/full 2> said
  judge 2 "cannot write the output" $?
  "$telsim" "${words[@]}" >&- 2> said
  judge 2 "cannot write the output" $?
  env --ignore-signal=PIPE "$telsim" "${words[@]}" >&4 2> said
  judge 2 "cannot write the output" $?
  env --default-signal=PIPE "$telsim" "${words[@]}" >&4 2> said
  [ $? = 141 ] || fault "$command did not end by SIGPIPE"
done
"$telsim" sweep spec --vary rate=1/s,2/s --html page >&- 2> said
judge 2 "cannot write the output" $?

# without_room BYTES ARGUMENT...: no file can grow larger. The messages pass through a pipe, which has no size.
without_room() {
  prlimit --fsize="$1" "$telsim" "${@:2}" 2>&1 > /dev/null | cat > said
}

# Root may write anywhere, unless it gives that up.
without_rights() {
  local plain=()
  [ "$(id -u)" != 0 ] || plain=(setpriv --bounding-set=-dac_override --inh-caps=-dac_override)
  "${plain[@]}" "$telsim" "$@" > /dev/null 2> said
}

mkdir kept locked
echo earlier | tee kept/file > locked/file
chmod 555 locked
for command in "${writing[@]}" "build spec -o"; do
  read -ra words <<< "$command"
  without_rights "${words[@]}" locked/file
  judge 2 "locked/file: cannot be written: Permission denied" $?
  ends 2 "its folder does not exist" "${words[@]}" missing/file
  ends 2 "would be overwritten" "${words[@]}" spec
  without_room 20 "${words[@]}" kept/file
  judge 2 "cannot be written: File too large" $?
done
for command in "${writing[@]}"; do
  read -ra words <<< "$command"
  "$telsim" "${words[@]}" /dev/full > /dev/null 2> said
  judge 2 "No space left" $?
done
for command in "${studies[@]/%/ --out}" "gen spec -o" new; do
  read -ra words <<< "$command"
  without_rights "${words[@]}" locked/new
  judge 2 "Permission denied" $?
  without_room 20 "${words[@]}" new
  judge 2 "File too large" $?
  [ ! -e new ] || rmdir new || fault "$command left a part of a file"
done
chmod 755 locked
[ "$(cat kept/* locked/* | xargs)" = "earlier earlier" ] || fault "an earlier file was changed"
[ "$(find kept locked -mindepth 1 | wc -l)" = 2 ] || fault "something was left behind"

# The header fits and the source does not: the two must still belong together.
cp -r generated before
without_room 1000 gen spec -o generated --set rate=7/s --set blocks.B.scope=shared
judge 2 "File too large" $?
diff -r before generated || fault "gen replaced only some of its files"

# A store that runs out of room is resumed, and so is one whose records have been damaged since.
"$telsim" run spec > whole
without_room 200 run spec --out store
judge 2 ".run: cannot be written" $?
for damage in true "truncate -s 0" "truncate -s 100" "sed -i s/\$/\\r/" "sed -i 1s/^/\\xef\\xbb\\xbf/"; do
  read -ra words <<< "$damage"
  "${words[@]}" store/*.run
  "$telsim" run spec --out store | cmp - whole || fault "a store gave another result after: $damage"
done
sed -i 's/$/\r/' store/store.txt
ends 0 "CP" run spec --out store

echo "scenarios: {}" > scenarios
ends 2 "would be overwritten" verify spec scenarios --junit scenarios
printf 'time\n0\n' > calls
sed 's/rate: rate/file: calls/' spec > replay
ends 2 "would be overwritten" trace replay -o calls
