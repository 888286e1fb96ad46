processors: {CP: {kind: central, instruction_time: 1ms}}
pools: {trunks: 3}
traffic: {calls: {rate: 2/s, send: SEIZE}}
blocks:
  T:
    states:
      idle:
        SEIZE: {cp: 100, do: [{seize: trunks, then: [{send: TALK, to: self}], else: [{outcome: blocked}]}]}
        TALK: {do: [{send: CLEAR, to: self, after: exponential(1s)}]}
        CLEAR: {do: [{release: trunks}, {outcome: completed}]}
measures: {setup: {from: SEIZE, to: TALK}}
run: {warmup: auto, duration: 30s, replications: 3}
