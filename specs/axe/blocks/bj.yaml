# The B subscriber's junctor: tests the line, rings it and supervises it. Assumed throughout.
params:
  busy_share: 12%

blocks:
  BJ:
    states:
      idle:
        SEIZEBJ: {cp: 25, do: [{send: RCAT, to: SC}], next: category}
        BOFFHOOK, BONHOOK: ignore    # they crossed the release
      category:
        RCATR:
          cp: 65
          do:
            - name: busy
              if: chance(busy_share)
              then: [{send: BBUSY, to: CL}, {next: idle}]
              else:
                - seize: b_junctors
                  then: [{send: BFREE, to: CL}, {next: reserved}]
                  else: [{send: NOBJ, to: CL}, {next: idle}]
      reserved:
        RINGB: {cp: 25, do: [{rp: RINGON, to: RP, answer: RINGING}], next: starting}
        RELBJ: {cp: 25, do: [{release: b_junctors}], next: idle}
      starting:
        RINGING: {cp: 20, do: [{send: RING, to: B}, {send: RINGBACK, to: A}], next: connected}
        RELBJ: save
      connected:
        BOFFHOOK: {cp: 35, do: [{rp: RINGOFF, to: RP}, {send: ANSWER, to: CL}]}
        BONHOOK: {cp: 30, do: [{send: CLEARB, to: CL}]}
        RELBJ: {cp: 35, do: [{send: SILENCE, to: B}, {release: b_junctors}], next: idle}
