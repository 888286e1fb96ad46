# Keyset receiver: gives the dial tone and detects digits. Assumed throughout.
blocks:
  KR:
    states:
      idle:
        SEIZEKR:
          cp: 55
          do:
            - seize: receivers
              then: [{rp: CONKR, to: RP, answer: KRCON}, {next: connecting}]
              else: [{send: NOKR, to: RE}]
      connecting:
        KRCON: {cp: 25, do: [{send: DIALTONE, to: A}, {send: KRREADY, to: RE}], next: receiving}
      receiving:
        DIGIT: {cp: 20, do: [{send: DIGITR, to: RE}]}
        RELKR: {cp: 25, do: [{rp: DISKR, to: RP, answer: KRFREE}], next: releasing}
      releasing:
        KRFREE: {cp: 20, do: [{release: receivers}], next: idle}
      any:
        DIGIT: ignore        # dialled after the register gave up
