# Scenarios of subscribers.yaml. `traffic.subscribers.index` is the line that calls, and `A.idle.DIALTONE` is how
# many lines further on the called one is. A list gives the values for the calls in turn.
scenarios:
  completed:
    unforced: typical
    params: {lines: 10, digits: 2}
    decide: {traffic.subscribers.index: 3, A.idle.DIALTONE: 4}
    expect:
      - "subscribers -> LI[3] OFFHOOK"
      - SEIZERE
      - KRFOUND
      - KRCON
      - {signal: RE -> A DIALTONE, by: 15ms}
      - key
      - DIGIT
      - key
      - DIGIT
      - RE -> DA ANALYSE
      - DA -> CL BNUMBER
      - "CL -> LI[7] SEIZE"
      - LINEFREE
      - any_order: [RINGBACK, RING]
      - lift
      - ANSWER
      - any_order: ["CL -> LI[3] CONNECT", "CL -> LI[7] CONNECT", VOICE]
      - hang_up
      - ONHOOK
      - any_order: ["CL -> LI[3] RELEASE", "CL -> LI[7] RELEASE"]
    outcome: completed

  no_answer:
    unforced: typical
    decide: {B.answers: false}
    expect: [..., RING, {signal: hang_up, after: 20s, within: 40s}, ONHOOK, RINGOFF, RELEASE, RELEASE]
    outcome: no_answer

  wrong_number:
    unforced: typical
    decide: {A.misdials: true}
    expect: [..., ANALYSE, VACANT, BUSYTONE, hang_up, ONHOOK, RELEASE]
    outcome: wrong_number

  # Both are dialling when the other's call comes, so both hear the busy tone.
  dial_each_other:
    unforced: typical
    calls: 2
    params: {lines: 2}
    decide: {traffic.subscribers.index: [0, 1]}
    expect: [..., "LI[1] -> CL LINEBUSY", ..., "LI[0] -> CL LINEBUSY", ...]
    forbid: [RING, unhandled]
    outcome: busy

  # Lines 0 and 2 both call line 1. The second caller dials slowly, and finds it in a conversation.
  waiting_call_accepted:
    unforced: typical
    calls: 2
    params: {lines: 3, digits: 1, service_lines: 3}
    decide: {traffic.subscribers.index: [0, 2], A.idle.DIALTONE: [1, 2], A.timers.key: [1s, 15s], A.accepts: true}
    expect: [..., VOICE, ..., "LI[1] -> A WAITTONE", ..., "LI[1] -> CL LINEFREE", RING, ..., VOICE, ...]
    outcome: completed

  # The same, but the slow caller is the first call, since `outcome` is that of the first.
  waiting_caller_gives_up:
    unforced: typical
    calls: 2
    params: {lines: 3, digits: 1, service_lines: 3}
    decide: {traffic.subscribers.index: [2, 0], A.idle.DIALTONE: [2, 1], A.timers.key: [15s, 1s], A.accepts: false}
    expect: [..., WAITTONE, RINGBACK, hang_up, ONHOOK, "CL -> LI[2] RELEASE", "CL -> LI[1] RELEASE", hang_up, ...]
    outcome: waited_in_vain

  # Subscriber 1 is about to call, but `order` lets a call from subscriber 0 seize the line first.
  put_off:
    unforced: typical
    calls: 2
    params: {lines: 2, digits: 1}
    decide: {traffic.subscribers.index: [1, 0]}
    order:
      - subscribers starts a call
      - subscribers starts a call
      - "call 2: subscribers -> LI[0] OFFHOOK"
      - "call 2: LI[0] -> RE SEIZERE"
      - "call 2: receivers -> RE KRFOUND"
      - "call 2: RP -> RE KRCON"
      - "call 2: RE -> A DIALTONE"
      - "call 2: A -> A key"
      - "call 2: A -> RE DIGIT"
      - "call 2: RE -> DA ANALYSE"
      - "call 2: DA -> CL BNUMBER"
      - "call 2: CL -> LI[1] SEIZE"
      - "subscribers -> LI[1] OFFHOOK"
    outcome: put_off
