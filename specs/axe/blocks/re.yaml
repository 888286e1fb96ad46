# Register: collects the number and has it analysed. It answers AJ exactly once. Assumed throughout.
params:
  digit_timeout: 15s

blocks:
  RE:
    vars: {received: 0}
    timers: {no_digit: digit_timeout}
    states:
      idle:
        SEIZERE: {cp: 60, do: [{send: SEIZEKR, to: KR}], next: seizing}
      seizing:
        KRREADY: {cp: 20, do: [{start: no_digit}], next: collecting}
        NOKR: {cp: 20, do: [{outcome: congestion}, {send: FAILED, to: AJ}], next: idle}
        CANCEL: save
      collecting:
        DIGITR:
          cp: 35
          do:
            - set: {received: received + 1}
            - if: received < digits
              then: [{start: no_digit}]
              else: [{stop: no_digit}, {send: RELKR, to: KR}, {send: ANALYSE, to: DA}, {next: analysing}]
        no_digit: {cp: 30, do: [{outcome: timed_out}, {send: RELKR, to: KR}, {send: FAILED, to: AJ}], next: idle}
        CANCEL: {cp: 30, do: [{stop: no_digit}, {send: RELKR, to: KR}, {send: FAILED, to: AJ}], next: idle}
      analysing:
        BNUMBER: {cp: 55, do: [{send: ROUTED, to: AJ}], next: idle}
        VACANT: {cp: 25, do: [{outcome: wrong_number}, {send: FAILED, to: AJ}], next: idle}
      idle, analysing:
        CANCEL, DIGITR: ignore   # too late to matter
