# The `exchange` workload; exchange_model.hpp is the same in C++. Every figure is assumed.
# A completed call takes 24 CP jobs and 5 RP jobs, and stops 7 timers. The CP's load settles at 0.9.
telsim: 1
name: Benchmark exchange

params:
  gap: 10.55ms               # mean, between calls
  digit_timeout: 5s
  ring_timeout: 30s

processors:
  CP: {kind: central, instruction_time: 10us}
  RP: {kind: regional, delay: 8ms}

pools:
  junctors: 9150

traffic:
  line: {every: exponential(gap), send: OFFHOOK, to: LI}

blocks:
  LI:
    states:
      idle:
        OFFHOOK:
          cp: 30
          do:
            - seize: junctors
              then: [{rp: TESTLINE, to: RP, answer: LINEOK}, {next: testing}]
              else: [{outcome: blocked}]
      testing:
        LINEOK: {cp: 25, do: [{send: SEIZERE, to: RE}], next: dialling}
      dialling:
        ROUTED: {cp: 20, do: [{send: SETUP, to: CL}], next: engaged}
      dialling, engaged:
        RELEASED: {cp: 35, do: [{release: junctors}], next: idle}

  RE:
    vars: {received: 0}
    timers: {no_digit: digit_timeout}
    states:
      idle:
        SEIZERE: {cp: 60, do: [{rp: CONKR, to: RP, answer: KRCON}], next: connecting}
        DIGIT: ignore
      connecting:
        KRCON: {cp: 25, do: [{send: DIGIT, to: self, after: exponential(1s)}, {start: no_digit}], next: collecting}
      collecting:
        DIGIT:
          cp: 35
          do:
            - set: {received: received + 1}
            - if: received < 6
              then: [{send: DIGIT, to: self, after: exponential(1s)}, {start: no_digit}]
              else: [{stop: no_digit}, {send: ANALYSE, to: DA}, {next: idle}]
        no_digit: {cp: 30, do: [{outcome: timed_out}, {send: RELEASED, to: LI}], next: idle}

  DA:
    states:
      idle:
        ANALYSE:
          cp: 90
          do:
            - name: busy
              if: chance(10%)
              then: [{outcome: busy}, {send: RELEASED, to: LI}]
              else: [{send: ROUTED, to: LI}]

  CL:
    timers: {no_answer: ring_timeout}
    states:
      idle:
        SETUP: {cp: 70, do: [{send: SELGS, to: GS}], next: switching}
        ANSWER: ignore
      switching:
        GSOK: {cp: 30, do: [{rp: RINGON, to: RP, answer: RINGING}], next: starting}
      starting:
        RINGING: {cp: 20, do: [{send: ANSWER, to: self, after: exponential(8s)}, {start: no_answer}], next: ringing}
      ringing:
        ANSWER:
          cp: 40
          do: [{stop: no_answer}, {send: STARTCH, to: CH}, {send: ONHOOK, to: self, after: exponential(100s)}]
          next: talking
        no_answer: {cp: 50, do: [{outcome: no_answer}, {send: RELGS, to: GS}], next: idle}
      talking:
        ONHOOK: {cp: 60, do: [{send: STOPCH, to: CH}, {send: RELGS, to: GS}], next: idle}

  GS:
    states:
      idle:
        SELGS: {cp: 110, do: [{rp: SETGS, to: RP, answer: GSSET}], next: connecting}
      connecting:
        GSSET: {cp: 20, do: [{send: GSOK, to: CL}], next: connected}
      connected:
        RELGS: {cp: 45, do: [{rp: CLRGS, to: RP, answer: GSFREE}], next: releasing}
      releasing:
        GSFREE: {cp: 20, do: [{send: RELEASED, to: LI}], next: idle}

  CH:
    states:
      idle:
        STARTCH: {cp: 50, next: charging}
      charging:
        STOPCH: {cp: 90, do: [{outcome: completed}], next: idle}

measures:
  post_dialling: {from: ANALYSE, to: RINGING}
