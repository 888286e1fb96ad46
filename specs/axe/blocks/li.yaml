# Line interface: supervises the caller's line. The name, CALLT1, CONLR and CONLRACK are the paper's; the
# rest is assumed. A hang-up is saved while an answer from another block is awaited.
blocks:
  LI:
    states:
      idle:
        CALLT1: {cp: 30, do: [{send: LOOP, to: A}, {send: CALLREQ, to: LOAS}], next: admitting}
      admitting:
        CALLOK: {cp: 25, do: [{send: SELAJ, to: SS}], next: selecting}
        CALLREJ: {cp: 10, do: [{outcome: rejected}, {send: BUSYTONE, to: A}], next: parked}
      selecting:
        AJSEL: {cp: 20, do: [{send: CALLIL, to: AJ}], next: testing}
        NOAJ: {cp: 10, do: [{outcome: congestion}, {send: BUSYTONE, to: A}], next: parked}
      testing:
        CONLR: {cp: 25, do: [{send: CONPATH, to: SS}], next: connecting}
      connecting:
        PATHOK: {cp: 15, do: [{send: CONLRACK, to: AJ}], next: active}
      active:
        ONHOOK: {cp: 35, do: [{send: CLEARF, to: AJ}], next: clearing}
        AJFREE: {cp: 30, do: [{send: RELPATH, to: SS}, {send: BUSYTONE, to: A}], next: parked}
      clearing:
        AJFREE: {cp: 30, do: [{send: RELPATH, to: SS}], next: idle}
      parked:
        ONHOOK: {cp: 15, next: idle}
      admitting, selecting, testing, connecting:
        ONHOOK: save
