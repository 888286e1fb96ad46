# What a snapshot holds besides: individuals, call numbers, members, sizes, and seizures of several devices that queue at
# several pools, and that preempt.
enums: {rank: [low, high]}
params:
  level: {low: 0, high: 1}
  mix: {low: 1, high: 1}
processors: {CP: {kind: central}}
pools: {wide: 3, lines: {size: 2, count: 2}}
call: {rank: pick(mix), line: 0}
traffic:
  members: {sources: 3, idle: 1s, set: {line: "mod(index, 2)"}, send: GO, to: LEG, index: all}
blocks:
  LEG:
    count: 2
    timers: {hold: (1 + index) * 1s, patience: 2s}
    states:
      idle:
        GO:
          - when: index == 0
            do:
              - {seize: [wide, lines], index: call.line, devices: 2, priority: level(call.rank), preempt: CUT, wait: GOT}
              - {start: patience}
          - {do: [{send: CLAIM, to: LINE, index: call.line}, {start: hold}], next: claiming}
        GOT: {cp: CP.servers * 1ms, do: [{stop: patience}, {start: hold}]}
        CUT: {do: [{stop: hold}, {stop: patience}, {outcome: cut}]}
        hold, patience: {do: [{release: [wide, lines]}, {outcome: done}]}
      claiming:
        hold: {do: [{send: CLEAR, to: LINE, index: call.line}], next: idle}
      any:
        HINT: ignore
  LINE:
    scope: shared
    count: 2
    vars: {owner: 0}
    states:
      free:
        CLAIM:
          do:
            - {if: owner != 0, then: [{send: HINT, to: LEG, index: 1, call: owner}]}
            - {set: {owner: call.id}}
            - {resize: wide, to: 2 + 2 * level(call.rank)}
            - {resize: CP, to: 1 + index}
          next: taken
        CLEAR: ignore
      taken:
        CLAIM: save
        CLEAR: {next: free}
