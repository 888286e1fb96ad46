# The calling user agents, behind one window that protects the proxy. A node of proxy.yaml, which sets the
# parameters.
include: [telsim:blocks/transaction.yaml, telsim:blocks/window.yaml]

params: {rate: 1/s, overload_control: true, window: 20, T1: 500ms, timeout: 32s}

call:
  failed: false              # whether a transaction has timed out, at either end

ports: {udp: UAC}

traffic:
  calls: {rate: rate, send: DIAL, to: UAC}

blocks:
  UAC:
    states:
      idle:
        DIAL: {do: [{send: ADMIT, to: GATE}], next: admitting}
        INVITE_OK: {do: [{send: ACK, to: udp}]}      # repeated, or too late
        TIMER_B: ignore                              # it crossed the answer
      admitting:
        ADMITTED: {do: [{send: BEGIN, to: INVITING}], next: calling}
        REFUSED: {do: [{outcome: rejected}], next: idle}
      calling:
        INVITE_OK: {do: [{send: END, to: INVITING}, {send: ACK, to: udp}, {send: LEAVE, to: GATE}], next: idle}
        TIMER_B: {do: [{set: {call.failed: true}}, {outcome: failed}, {send: LEAVE, to: GATE}], next: idle}
      idle, calling:
        BYE: {do: [{send: BYE_OK, to: udp}]}

  # Timer A doubles without bound.
  INVITING:
    type: transaction
    with: {user: UAC, peer: udp, request: INVITE, failure: TIMER_B, first: T1, longest: timeout, timeout: timeout}

  GATE: {type: window, with: {size: window, enabled: overload_control}}

measures:
  setup: {from: DIAL, to: INVITE_OK}
