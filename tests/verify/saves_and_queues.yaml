# All that a snapshot holds: saved signals, places in a queue, grants on their way, timers, fields and variables.
pools: {lines: 1}
signals: {ASK: {fields: {size: 0}}}
call: {size: 0}
outcomes: [small, large, late]
traffic:
  calls: {rate: 1/s, set: {size: "uniform_int(1, 3)"}, send: BEGIN, to: USER}
blocks:
  USER:
    timers: {patience: 5s}
    states:
      idle:
        BEGIN: {do: [{send: ASK, to: DESK, with: {size: call.size}}], next: asking}
      asking:
        SERVED: {do: [{seize: lines, wait: GOT}, {start: patience}], next: queueing}
      queueing:
        GOT: {do: [{stop: patience}, {send: DONE, to: self, after: 2s}], next: talking}
        patience: {do: [{release: lines}, {outcome: late}], next: idle}
      talking:
        DONE:
          do:
            - release: lines
            - {if: call.size > 2, then: [{outcome: large}], else: [{outcome: small}]}
          next: idle
  DESK:
    scope: shared
    vars: {total: 0}
    timers: {rest: 1s}
    states:
      open:
        ASK: {do: [{set: {total: total + signal.size}}, {send: SERVED, to: sender, after: total * 1s}, {start: rest}], next: closed}
      closed:
        ASK: save
        rest: {next: open}
