# A small exchange. Every figure is assumed. Try:
#   telsim trace FILE        one call, signal by signal
#   telsim run FILE          ten hours of traffic
#   telsim capacity FILE --vary rate
telsim: 1
name: Small exchange

params:                        # constants; --set rate=0.3/s changes one
  rate: 0.2/s
  talk: 100s

processors:
  CP: {kind: central, instruction_time: 2us}
  RP: {kind: regional, delay: 5ms}

pools:
  junctors: 32                 # devices that a call seizes and releases

traffic:                       # Poisson calls; each starts with this signal
  subscribers: {rate: rate, send: OFFHOOK, to: LI}

blocks:
  LI:                          # each call has its own instance of a block
    timers: {clear: exponential(talk)}
    states:
      idle:                    # the first state is the initial one
        OFFHOOK:
          cp: 120              # instructions on the central processor
          do:
            - seize: junctors
              then:
                - {rp: TESTLINE, to: RP, answer: LINEOK}
                - next: testing
              else:
                - outcome: blocked
      testing:
        LINEOK: {cp: 40, do: [{start: clear}], next: talking}
      talking:                 # a timer comes back as a signal of its name
        clear: {cp: 60, do: [{release: junctors}, {outcome: completed}], next: idle}

measures:
  setup: {from: OFFHOOK, to: LINEOK}

require:                       # the grade of service
  - outcome.blocked.share <= 1%
  - setup.p95 < 50ms

run: {warmup: 10min, duration: 10h, replications: 10, seed: 1}

scenarios:                     # telsim verify FILE
  completed:
    expect:
      - subscribers -> LI OFFHOOK
      - RP -> LI LINEOK
      - LI -> LI clear
    outcome: completed
  blocked:
    decide: {junctors: fails}
    outcome: blocked
