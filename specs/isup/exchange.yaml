# What the local and the transit exchange have in common: two trunk groups, and the two sides of a call.
# The timers lie within the ranges of Q.764. The instruction counts and `longest_call` are assumed.
params:
  T1: 30s                    # REL is repeated
  T5: 5min                   # no RLC at all: the circuit is reset
  T7: 20s                    # no ACM
  T9: 90s                    # no answer
  longest_call: 24h          # frees an incoming side that never hears of the release

processors:
  CP: {kind: central, instruction_time: 5us}

pools: {group0: 30, group1: 30}

ports: {out: OUT, in: IN}

# Each side speaks ISUP over a link, and SETUP, ALERTING, ANSWER, CLEAR and RELEASED with its `user`.
types:
  outgoing:
    params:
      user:
      first:                 # the links to try
      last:
    vars: {link: 0, waited: 0s}
    timers: {t1: "min(T1, T5 - waited)", t7: T7, t9: T9}
    states:
      idle:
        SETUP: {cp: 600, do: [{set: {link: first}}, {send: HUNT, to: self}], next: hunting}
        REL, RSC: {cp: 100, do: [{send: RLC, to: sender}]}
        CLEAR, ACM, ANM, RLC: ignore
      hunting:
        HUNT:
          - when: not out.up(link)
            cp: 200
            do: &overflow
              - if: link != last
                then: [{set: {link: last}}, {send: HUNT, to: self}]
                else: [{outcome: congestion}, {send: RELEASED, to: user}, {next: idle}]
          - when: link == 0
            cp: 200
            do:
              - seize: group0
                then: &seized [{send: IAM, to: out, index: link}, {start: t7}, {next: addressing}]
                else: *overflow
          - {cp: 200, do: [{seize: group1, then: *seized, else: *overflow}]}
        CLEAR: save
      addressing:
        ACM: {cp: 200, do: [{stop: t7}, {start: t9}, {send: ALERTING, to: user}], next: ringing}
        t7:
          cp: 200
          do: [{outcome: failed}, {send: RELEASED, to: user}, {send: REL, to: out, index: link}, {start: t1}]
          next: releasing
      ringing:
        t9:
          cp: 200
          do: [{outcome: no_answer}, {send: RELEASED, to: user}, {send: REL, to: out, index: link}, {start: t1}]
          next: releasing
      addressing, ringing:
        ANM: {cp: 200, do: [{stop: t7}, {stop: t9}, {send: ANSWER, to: user}], next: answered}
      addressing, ringing, answered:
        CLEAR: {cp: 200, do: [{stop: t7}, {stop: t9}, {send: REL, to: out, index: link}, {start: t1}], next: releasing}
        REL, RSC:
          cp: 300
          do:
            - stop: t7
            - stop: t9
            - {send: RELEASED, to: user}
            - {send: RLC, to: sender}
            - &free {if: link == 0, then: [{release: group0}], else: [{release: group1}]}
          next: idle
      releasing:
        RLC: {cp: 200, do: [{stop: t1}, *free], next: idle}
        REL, RSC: {cp: 100, do: [{send: RLC, to: sender}]}
        t1:
          - when: waited + T1 < T5
            cp: 100
            do: [{set: {waited: waited + T1}}, {send: REL, to: out, index: link}, {start: t1}]
          - {cp: 200, do: [{send: RSC, to: out, index: link}, *free], next: idle}
        CLEAR, ACM, ANM: ignore

  incoming:
    params:
      user:
    vars: {link: 0, waited: 0s}
    timers: {t1: "min(T1, T5 - waited)", too_long: longest_call}
    states:
      idle:
        IAM: {cp: 600, do: [{set: {link: sender.index}}, {send: SETUP, to: user}, {start: too_long}], next: active}
        RLC: ignore
      active:
        ALERTING: {cp: 150, do: [{send: ACM, to: in, index: link}]}
        ANSWER: {cp: 150, do: [{send: ANM, to: in, index: link}]}
        REL, RSC: {cp: 300, do: [{stop: too_long}, {send: CLEAR, to: user}, {send: RLC, to: sender}], next: idle}
        RELEASED: {cp: 200, do: [{stop: too_long}, {send: REL, to: in, index: link}, {start: t1}], next: releasing}
        too_long: {cp: 200, do: [{send: CLEAR, to: user}, {send: REL, to: in, index: link}, {start: t1}], next: releasing}
      releasing:
        RLC: {cp: 100, do: [{stop: t1}], next: idle}
        t1:
          - when: waited + T1 < T5
            cp: 100
            do: [{set: {waited: waited + T1}}, {send: REL, to: in, index: link}, {start: t1}]
          - {cp: 200, do: [{send: RSC, to: in, index: link}], next: idle}
      idle, releasing:
        REL, RSC: {cp: 100, do: [{send: RLC, to: sender}]}
        ALERTING, ANSWER, RELEASED: ignore
