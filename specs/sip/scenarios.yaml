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
