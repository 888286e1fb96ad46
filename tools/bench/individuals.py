#!/usr/bin/python3
"""usage: tools/bench/individuals.py TELSIM

Measures how time and memory grow with a block's `count`, and with the length of a pool's priority queue."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

RECORDS = """
params: {lines: 1000, calls: 0}
traffic: {t: {every: 1ms, limit: calls, send: GO, to: LINE, index: "mod(call.id * 7919, lines)"}}
blocks:
  LINE:
    scope: shared
    count: lines
    vars: {a: 0, b: 0}
    states: {idle: {GO: {do: [{set: {a: a + 1, b: b + a}}, {outcome: done}]}}}
"""

# Each call that leaves starts another, so the queue keeps its length. No two priorities are equal.
QUEUE = """
params: {length: 100}
pools: {P: 1}
traffic: {t: {at: [0s], burst: length, send: GO}}
blocks:
  X:
    timers: {hold: 1ms}
    states:
      idle:
        GO: {do: [{seize: P, wait: GOT, priority: "uniform(0, length) - call.id"}]}
        GOT: {do: [{start: hold}]}
        hold: {do: [{release: P}, {outcome: done}, {spawn: GO}]}
run: {duration: 2000s}
"""


def measure(program: str, spec: Path, *settings: str) -> tuple[float, float]:
    """The CPU seconds and the peak bytes of one run."""
    options = [word for setting in settings for word in ("--set", setting)]
    with subprocess.Popen([program, "run", str(spec), "-j", "1", *options],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"the run with {settings} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder) / "spec.yaml"
        spec.write_text(RECORDS)
        seconds, empty = measure(sys.argv[1], spec, "lines=1e7")
        print(f"10,000,000 individuals load in {seconds:.2f} s")
        first = 0.0
        for lines in (1000, 100_000, 10_000_000):
            seconds, peak = measure(sys.argv[1], spec, f"lines={lines}", "calls=1e7")
            first = first or seconds
            print(f"{lines:,} individuals: {seconds / first:.2f} times the time for a signal")
        print(f"each takes {(peak - empty) / 1e7:.1f} bytes once used")

        spec.write_text(QUEUE)
        first = 0.0
        for length in (100, 10_000, 100_000):
            seconds, _ = measure(sys.argv[1], spec, f"length={length}")
            first = first or seconds
            print(f"a queue of {length:,}: {seconds / first:.2f} times the time for a seizure")


if __name__ == "__main__":
    main()
