# The calling user agents, behind one window that protects the proxy. A node of proxy.yaml, which sets the
# parameters.
include: [telsim:blocks/transaction.yaml, telsim:blocks/window.yaml]

params: {rate: 1/s, overload_control: true, window: 20, T1: 500ms, T2: 4s, timeout: 32s}

call:
  failed: false              # whether a transaction has timed out, at either end

ports: {udp: UAC}

traffic:
  calls: {rate: rate, send: DIAL, to: UAC}

blocks:
  UAC:
    vars: {abandoned: false}                         # timer B has fired, and no 200 has come since
    states:
      idle:
        DIAL: {do: [{send: ADMIT, to: GATE}], next: admitting}
        INVITE_OK:
          # A 200 that comes too late still sets up a dialog, which the caller must end (RFC 3261, 13.2.2.4).
          - when: abandoned
            do: [{set: {abandoned: false}}, {send: ACK, to: udp}, {send: BEGIN, to: CLEARING}]
            next: clearing
          - do: [{send: ACK, to: udp}]               # repeated
        TIMER_B, BYE_OK, TIMER_F: ignore             # repeated, or too late
      admitting:
        ADMITTED: {do: [{send: BEGIN, to: INVITING}], next: calling}
        REFUSED: {do: [{outcome: rejected}], next: idle}
      calling:
        INVITE_OK: {do: [{send: END, to: INVITING}, {send: ACK, to: udp}, {send: LEAVE, to: GATE}], next: idle}
        TIMER_B:
          do: [{set: {call.failed: true, abandoned: true}}, {outcome: failed}, {send: LEAVE, to: GATE}]
          next: idle
      clearing:
        INVITE_OK: {do: [{send: ACK, to: udp}]}
        BYE_OK: {do: [{send: END, to: CLEARING}], next: idle}
        TIMER_F: {next: idle}
      idle, calling, clearing:
        BYE: {do: [{send: BYE_OK, to: udp}]}

  # Timer A doubles without bound.
  INVITING:
    type: transaction
    with: {user: UAC, peer: udp, request: INVITE, failure: TIMER_B, first: T1, longest: timeout, timeout: timeout}
  CLEARING:
    type: transaction
    with: {user: UAC, peer: udp, request: BYE, failure: TIMER_F, first: T1, longest: T2, timeout: timeout}

  GATE: {type: window, with: {size: window, enabled: overload_control}}

measures:
  setup: {from: DIAL, to: INVITE_OK}
