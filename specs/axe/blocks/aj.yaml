# The A subscriber's junctor. The first four states are the paper's listing, with its instruction counts and
# RP types. The paper has THCON both as an RP answer and as a signal, without saying when the signal comes;
# here it does if junctors are not tested. The state names, and all from ASUBC on, are assumed.
params:
  junctor_test: true

blocks:
  AJ:
    states:
      idle:
        CALLIL: {cp: 17, do: [{send: RCAT, to: SC}], next: category}
        CLEARF: ignore       # it crossed AJFREE
      category:
        RCATR:
          cp: 2
          do:
            - if: junctor_test
              then: [{rp: THTESTAJ, to: RP3, answer: THCON}]
              else: [{send: THCON, to: self}]
          next: testing
      testing:
        THCON:
          - {when: sender == RP3, cp: 29, do: [{send: CONLR, to: LI}], next: connecting}
          - {cp: 28, do: [{send: CONLR, to: LI}], next: connecting}
      connecting:
        CONLRACK: {cp: 17, do: [{rp: CSCILL, to: RP7, answer: ASUBC}], next: checking}
      checking:
        ASUBC: {cp: 20, do: [{send: SEIZERE, to: RE}], next: dialling}
        CLEARF: save
      dialling:
        ROUTED: {cp: 25, do: [{send: SETUP, to: CL}], next: engaged}
        FAILED: &free {cp: 25, do: [{send: AJFREE, to: LI}], next: idle}
        CLEARF: {cp: 20, do: [{send: CANCEL, to: RE}], next: cancelling}
      cancelling:
        ROUTED, FAILED: {cp: 25, do: [{outcome: abandoned}, {send: AJFREE, to: LI}], next: idle}
      engaged:
        CLEARF: {cp: 20, do: [{send: RELEASE, to: CL}]}
        RELEASED: *free
