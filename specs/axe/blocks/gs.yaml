# Group switch: a path between the two junctors. Assumed throughout.
blocks:
  GS:
    states:
      idle:
        SELGS:
          cp: 110
          do:
            - seize: paths
              then: [{rp: SETGS, to: RP, answer: GSSET}, {next: connecting}]
              else: [{send: NOGS, to: CL}]
      connecting:
        GSSET: {cp: 20, do: [{send: GSOK, to: CL}], next: connected}
      connected:
        RELGS: {cp: 45, do: [{rp: CLRGS, to: RP}, {release: paths}], next: idle}
