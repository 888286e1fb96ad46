# Scenarios of proxy.yaml. A link's list says what becomes of its datagrams in turn, in both directions.
scenarios:
  normal:
    unforced: typical
    expect:
      - callers.calls -> callers.UAC DIAL
      - ADMIT
      - ADMITTED
      - callers.UAC -> callers.INVITING BEGIN
      - callers.INVITING -> PROXY INVITE
      - PROXY -> callees.UAS INVITE
      - callees.UAS -> callees.ANSWERING BEGIN
      - callees.ANSWERING -> PROXY INVITE_OK
      - {signal: PROXY -> callers.UAC INVITE_OK, at: 45.5ms}
      - any_order: [callers.UAC -> callers.INVITING END, LEAVE, callers.UAC -> PROXY ACK]
      - PROXY -> callees.UAS ACK
      - callees.UAS -> callees.ANSWERING END
      - hang_up
      - callees.UAS -> callees.CLEARING BEGIN
      - callees.CLEARING -> PROXY BYE
      - PROXY -> callers.UAC BYE
      - callers.UAC -> PROXY BYE_OK
      - PROXY -> callees.UAS BYE_OK
      - callees.UAS -> callees.CLEARING END
    outcome: completed

  rejected:
    params: {window: 0}
    expect: [DIAL, ADMIT, REFUSED]
    outcome: rejected

  invite_unanswered:
    unforced: typical
    decide: {downstream: loses}
    expect:
      - ...
      - BEGIN
      - {signal: INVITE, at: 0.01s}
      - repeat
      - {signal: INVITE, at: 0.51s}
      - repeat
      - {signal: INVITE, at: 1.51s}
      - repeat
      - {signal: INVITE, at: 3.51s}
      - repeat
      - {signal: INVITE, at: 7.51s}
      - repeat
      - {signal: INVITE, at: 15.51s}
      - repeat
      - {signal: INVITE, at: 31.51s}
      - repeat
      - {signal: TIMER_B, at: 32s}
      - LEAVE
    outcome: failed

  ack_lost:
    unforced: typical
    decide: {upstream: [delivers, delivers, loses]}
    expect: [..., PROXY -> callers.UAC INVITE_OK, ..., PROXY -> callers.UAC INVITE_OK, ..., PROXY -> callees.UAS ACK, ...]
    outcome: completed

  never_acknowledged:
    unforced: typical
    params: {timeout: 1s}
    decide: {upstream: [delivers, delivers, loses, delivers, loses]}
    expect: [..., TIMER_H, ..., PROXY -> callees.UAS BYE_OK, END]
    outcome: failed

  bye_unanswered:
    unforced: typical
    params: {timeout: 1s}
    decide: {upstream: [delivers, delivers, delivers, loses, loses]}
    expect: [..., BYE, repeat, BYE, repeat, TIMER_F]
    outcome: failed

  # The second INVITE leaves at 500 ms, and its 200 is back 45.5 ms later, when timer B has fired.
  answered_too_late:
    unforced: typical
    params: {timeout: 520ms}
    decide: {upstream: [loses]}
    expect:
      - ...
      - {signal: TIMER_B, at: 520ms}
      - ...
      - {signal: PROXY -> callers.UAC INVITE_OK, at: 545.5ms}
      - callers.UAC -> callers.CLEARING BEGIN
      - callers.UAC -> PROXY ACK
      - callers.CLEARING -> PROXY BYE
      - PROXY -> callees.UAS ACK
      - callees.UAS -> callees.ANSWERING END
      - PROXY -> callees.UAS BYE
      - callees.UAS -> PROXY BYE_OK
      - PROXY -> callers.UAC BYE_OK
      - callers.UAC -> callers.CLEARING END
    forbid: [hang_up]
    outcome: failed

  late_ack_lost:
    unforced: typical
    params: {timeout: 520ms}
    decide: {upstream: [loses, delivers, delivers, loses]}
    expect: [..., TIMER_B, ..., PROXY -> callees.UAS BYE, callees.UAS -> callees.ANSWERING END, ...]
    forbid: [ACK, TIMER_H]
    outcome: failed

  # Timers shorter than the round trip: the 200 is repeated while the caller clears, and the two BYEs cross.
  both_give_up:
    unforced: typical
    params: {T1: 20ms, timeout: 30ms}
    expect: [..., TIMER_B, ..., TIMER_H, ..., callers.CLEARING -> callers.UAC TIMER_F, ...]
    forbid: [hang_up, unhandled]
    outcome: failed
