# Every outcome of the local exchange, and every transition. `unforced: typical` takes the likeliest way and
# the mean time wherever `decide` is silent, so that no scenario depends on the seed.
scenarios:
  completed:
    unforced: typical
    params: {digits: 2}
    expect:
      - line -> LI CALLT1
      - any_order: [LI -> A LOOP, LI -> LOAS CALLREQ]
      - LOAS -> LI CALLOK
      - LI -> SS SELAJ
      - SS -> LI AJSEL
      # The paper's sequence. Its times are 17, 2, 29 and 17 instructions of 10 us, and the RPs' delays.
      - LI -> AJ CALLIL
      - {signal: AJ -> SC RCAT, after: 170us, within: 170us}
      - SC -> AJ RCATR
      - {signal: RP3 -> AJ THCON, after: 5.02ms, within: 5.02ms}
      - {signal: AJ -> LI CONLR, after: 290us, within: 290us}
      - LI -> SS CONPATH
      - RP -> SS PATHSET
      - SS -> LI PATHOK
      - LI -> AJ CONLRACK
      - {signal: RP7 -> AJ ASUBC, after: 10.17ms, within: 10.17ms}
      # Dialling
      - AJ -> RE SEIZERE
      - RE -> KR SEIZEKR
      - RP -> KR KRCON
      - any_order: [{signal: KR -> A DIALTONE, by: 50ms}, KR -> RE KRREADY]
      - A -> A key
      - A -> KR DIGIT
      - KR -> RE DIGITR
      - A -> A key
      - A -> KR DIGIT
      - KR -> RE DIGITR
      - any_order: [RE -> KR RELKR, RE -> DA ANALYSE]
      # Setting up
      - any_order:
          - RP -> KR KRFREE
          - DA -> RE BNUMBER
          - RE -> AJ ROUTED
          - AJ -> CL SETUP
          - CL -> BJ SEIZEBJ
          - BJ -> SC RCAT
          - SC -> BJ RCATR
          - BJ -> CL BFREE
          - CL -> GS SELGS
      - RP -> GS GSSET
      - GS -> CL GSOK
      - CL -> BJ RINGB
      - RP -> BJ RINGING
      - any_order: [BJ -> B RING, BJ -> A RINGBACK]
      # Answer and release
      - B -> B pick_up
      - B -> BJ BOFFHOOK
      - BJ -> CL ANSWER
      - any_order: [CL -> CH STARTCH, CL -> A VOICE]
      - A -> A a_done
      - A -> LI ONHOOK
      - LI -> AJ CLEARF
      - AJ -> CL RELEASE
      - any_order: [CL -> CH STOPCH, CL -> BJ RELBJ, CL -> GS RELGS, CL -> AJ RELEASED, BJ -> B SILENCE]
      - AJ -> LI AJFREE
      - LI -> SS RELPATH
      - RP -> SS PATHCLR
    outcome: completed

  b_clears_first:
    unforced: typical
    decide: {B.clears_first: true}
    expect: [..., B -> BJ BONHOOK, BJ -> CL CLEARB, ..., LI -> A BUSYTONE, ...]
    forbid: [CLEARF]
    outcome: completed

  untested_junctor:
    unforced: typical
    params: {junctor_test: false}
    expect: [..., AJ -> AJ THCON, {signal: AJ -> LI CONLR, after: 280us, within: 280us}, ...]
    outcome: completed

  busy:
    unforced: typical
    decide: {BJ.busy: true}
    expect: [..., BJ -> CL BBUSY, ..., LI -> A BUSYTONE, ...]
    forbid: [RING]
    outcome: busy

  caller_gives_up_ringing:
    unforced: typical
    decide: {B.away: true}
    expect: [..., BJ -> A RINGBACK, A -> A give_up, ..., BJ -> B SILENCE, ...]
    forbid: [STARTCH]
    outcome: no_answer

  ringing_times_out:
    unforced: typical
    params: {ring_patience: 2min}
    decide: {B.away: true}
    expect: [..., CL -> BJ RINGB, ..., {signal: CL -> CL no_answer, after: 45s, within: 45s}, ...]
    outcome: no_answer

  wrong_number:
    unforced: typical
    decide: {DA.vacant: true}
    expect: [..., DA -> RE VACANT, ..., LI -> A BUSYTONE, ...]
    forbid: [SETUP]
    outcome: wrong_number

  hangs_up_before_dial_tone:
    unforced: typical
    params: {patience: 1ms}
    expect: [..., A -> LI ONHOOK, ..., AJ -> RE CANCEL, ...]
    forbid: [DIGIT]
    outcome: abandoned

  hangs_up_while_dialling:
    unforced: typical
    decide: {A.dialling: [dials, dials, hangs_up]}
    expect: [..., AJ -> RE CANCEL, ..., RE -> AJ FAILED, ...]
    forbid: [ANALYSE]
    outcome: abandoned

  hangs_up_during_analysis:
    unforced: typical
    params: {ring_patience: 1ms}
    expect: [..., AJ -> RE CANCEL, ..., AJ -> LI AJFREE, ...]
    forbid: [SETUP]
    outcome: abandoned

  stops_dialling:
    unforced: typical
    decide: {A.dialling: [dials, falls_silent]}
    expect: [..., KR -> RE DIGITR, ..., {signal: RE -> RE no_digit, after: 15s, within: 15.001s}, ...]
    outcome: timed_out

  never_dials:
    unforced: typical
    decide: {A.dialling: falls_silent}
    expect: [..., RE -> RE no_digit, ...]
    outcome: timed_out

  rejected:
    unforced: typical
    decide: {LOAS.admits: false}
    expect: [line -> LI CALLT1, ..., LOAS -> LI CALLREJ, LI -> A BUSYTONE, A -> LI ONHOOK]
    within: 1ms
    outcome: rejected

  no_a_junctor:
    unforced: typical
    decide: {a_junctors: fails}
    expect: [..., SS -> LI NOAJ, LI -> A BUSYTONE, A -> LI ONHOOK]
    outcome: congestion

  no_receiver:
    unforced: typical
    decide: {receivers: fails}
    forbid: [DIALTONE]
    outcome: congestion

  no_b_junctor:
    unforced: typical
    decide: {b_junctors: fails}
    forbid: [SELGS]
    outcome: congestion

  no_path:
    unforced: typical
    decide: {paths: fails}
    expect: [..., GS -> CL NOGS, ..., CL -> BJ RELBJ, ...]
    forbid: [RINGB]
    outcome: congestion
