# The called user agents. A node of proxy.yaml, which sets the parameters. It is assumed that they answer at
# once, and that they are the ones to hang up, unless the caller has given up before the answer came.
include: [telsim:blocks/transaction.yaml]

params: {talk: 30s, T1: 500ms, T2: 4s, timeout: 32s}

call:
  failed: false

ports: {udp: UAS}

blocks:
  UAS:
    vars: {invited: false}
    timers: {hang_up: exponential(talk)}
    states:
      idle:
        INVITE: {when: not invited, do: [{set: {invited: true}}, {send: BEGIN, to: ANSWERING}], next: answered}
      answered:
        ACK: {do: [{send: END, to: ANSWERING}, {start: hang_up}], next: talking}
        TIMER_H: {do: [{set: {call.failed: true}}, {outcome: failed}, {send: BEGIN, to: CLEARING}], next: clearing}
        BYE: {do: [{send: END, to: ANSWERING}, {send: BYE_OK, to: udp}], next: idle}    # the ACK was lost
      talking:
        hang_up: {do: [{send: BEGIN, to: CLEARING}], next: clearing}
        BYE: {do: [{stop: hang_up}, {send: BYE_OK, to: udp}], next: idle}
      clearing:
        BYE_OK: {do: [{send: END, to: CLEARING}, {if: not call.failed, then: [{outcome: completed}]}], next: idle}
        TIMER_F: {do: [{outcome: failed}], next: idle}
      idle, clearing:
        BYE: {do: [{send: BYE_OK, to: udp}]}             # repeated, or it crossed the callee's own
      any:
        INVITE, ACK, BYE_OK, TIMER_H, TIMER_F: ignore    # repeated, or too late

  # The 200 is repeated as timers G and H repeat any other final response; BYE has timers E and F.
  ANSWERING:
    type: transaction
    with: {user: UAS, peer: udp, request: INVITE_OK, failure: TIMER_H, first: T1, longest: T2, timeout: timeout}
  CLEARING:
    type: transaction
    with: {user: UAS, peer: udp, request: BYE, failure: TIMER_F, first: T1, longest: T2, timeout: timeout}
