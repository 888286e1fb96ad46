# Subscriber switch: connects the line to an A junctor. The name is the paper's; the rest is assumed.
blocks:
  SS:
    states:
      idle:
        SELAJ:
          cp: 90
          do:
            - seize: a_junctors
              then: [{send: AJSEL, to: LI}, {next: reserved}]
              else: [{send: NOAJ, to: LI}]
      reserved:
        CONPATH: {cp: 45, do: [{rp: SETPATH, to: RP, answer: PATHSET}], next: connecting}
      connecting:
        PATHSET: {cp: 20, do: [{send: PATHOK, to: LI}], next: connected}
      connected:
        RELPATH: {cp: 40, do: [{rp: CLRPATH, to: RP, answer: PATHCLR}], next: releasing}
      releasing:
        PATHCLR: {cp: 30, do: [{release: a_junctors}], next: idle}
