#!/bin/bash
# Usage: overload.sh TELSIM
# Whatever grows without end in a run stops it with an explanation, under a cap on memory and CPU time.
# shellcheck source=tests/limits/common.sh
source "$(dirname "$0")/common.sh"

# stops TEXT LINE...: a spec of these lines, with `run` as in $settings.
stops() {
  printf '%s\n' "${@:2}" "run: {duration: 1000d, $settings}" > spec
  ends 1 "$1" run spec --jobs 1
}

calls="traffic: {s: {rate: 1000/s, send: GO, to: X}}"
cp="processors: {CP: {kind: central, instruction_time: 1s}}"
on_go() { echo "blocks: {X: {states: {i: {GO: $1}}}}"; }
# Work that belongs to no call.
on_tick() { echo "blocks: {X: {scope: shared, periodic: {TICK: 1ms}, states: {i: {TICK: $1}}}}"; }

# The default bound.
settings=""
megabytes=1500 stops "more than 4000000 calls are under way" "$calls" "$cp" "$(on_go '{cp: 1}')"

settings="max_calls: 50000"
stops "The longest queue is at CP" "$cp" "$(on_tick '{cp: 1}')"
stops "The longest queue is at RP" "$calls" "processors: {RP: {kind: regional, servers: 1, delay: 1s}}" \
  "$(on_go '{do: {rp: JOB}}')"
stops "The longest queue is at P" "$calls" "pools: {P: 0}" "$(on_go '{do: {seize: P, wait: GOT}}')"
stops "The longest queue is at L.forward" "$calls" "ports: {a: X, b: X}" \
  "links: {L: {connect: {a: b}, bit_rate: 8/s, size: 1}}" "$(on_go '{do: {send: OVER, to: a}}')"
stops "saved signals at X" "$calls" "blocks: {X: {scope: shared, states: {i: {GO: save}}}}"
stops "saved signals at X" "$(on_tick save)"
stops "waiting for their time" "$calls" "$(on_go '{do: {send: GO, after: 900d}}')"
stops "waiting for their time" "$(on_tick '{do: {send: TICK, after: 900d}}')"
stops "waiting for their time" "$calls" "blocks: {X: {timers: {T: 900d}, states: {i: {GO: {do: {start: T}}}}}}"

once="traffic: {s: {at: 0s, send: GO}}"
stops "more than 200000 messages" "$once" "$(on_go '{do: [{send: GO, after: 1s}, {send: GO, after: 1s}]}')"
stops "more than 50000 calls" "$once" "$(on_go '{do: [{spawn: GO, after: 1s}, {spawn: GO, after: 1s}]}')"
stops "more than 50000 calls" "traffic: {s: {at: 0s, burst: 1e8, send: GO}}" "$cp" "$(on_go '{cp: 1}')"
stops "at most 100000000 calls" "traffic: {s: {at: 0s, burst: 1e8 + 1, send: GO}}" "$(on_go '{}')"
stops "seizures of P" "$once" "pools: {P: 1e15}" "$(on_go '{do: [{seize: P}, {send: GO, after: 1s}]}')"
stops "time never advances" "$once" "$(on_go '{do: {send: GO}}')"
stops "time never advances" "traffic: {s: {every: 0s, send: GO}}" "$(on_go '{}')"

settings="max_calls: 1e9"
stops "out of memory" "$calls" "$cp" "$(on_go '{cp: 1}')"

# A thread's stack is as large as the limit on the program's own, and so does not fit under the cap.
if ulimit -s 1000000; then
  ends 1 "ask for fewer jobs" run telsim:specs/axe/local_exchange.yaml --jobs 2
fi
