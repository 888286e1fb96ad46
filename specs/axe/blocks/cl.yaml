# Call supervision, from the analysed number to the release. It answers AJ exactly once. Assumed throughout.
params:
  ring_timeout: 45s

blocks:
  CL:
    timers: {no_answer: ring_timeout}
    states:
      idle:
        SETUP: {cp: 70, do: [{send: SEIZEBJ, to: BJ}], next: seizing}
        RELEASE, ANSWER, CLEARB: ignore    # they crossed the release
      seizing:
        BFREE: {cp: 30, do: [{send: SELGS, to: GS}], next: switching}
        BBUSY: {cp: 30, do: [{outcome: busy}, {send: RELEASED, to: AJ}], next: idle}
        NOBJ: {cp: 30, do: [{outcome: congestion}, {send: RELEASED, to: AJ}], next: idle}
      switching:
        GSOK: {cp: 30, do: [{send: RINGB, to: BJ}, {start: no_answer}], next: ringing}
        NOGS: {cp: 30, do: [{outcome: congestion}, {send: RELBJ, to: BJ}, {send: RELEASED, to: AJ}], next: idle}
      seizing, switching:
        RELEASE: save
      ringing:
        ANSWER: {cp: 40, do: [{stop: no_answer}, {send: STARTCH, to: CH}, {send: VOICE, to: A}], next: talking}
        RELEASE, no_answer:
          cp: 50
          do:
            - stop: no_answer
            - outcome: no_answer
            - {send: RELBJ, to: BJ}
            - {send: RELGS, to: GS}
            - {send: RELEASED, to: AJ}
          next: idle
      talking:
        RELEASE, CLEARB:
          cp: 60
          do: [{send: STOPCH, to: CH}, {send: RELBJ, to: BJ}, {send: RELGS, to: GS}, {send: RELEASED, to: AJ}]
          next: idle
