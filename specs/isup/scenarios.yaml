# Scenarios of network.yaml. A link's list says what becomes of its messages in turn, in both directions.
# Where T5 or `longest_call` is shortened, that is only to keep the list short.
scenarios:
  direct:
    unforced: typical
    decide: {B.CALLED.timers.pick_up: 5s, A.CALLER.timers.hang_up: 1min}
    expect:
      - A.calls -> A.CALLER DIAL
      - A.CALLER -> A.OUT SETUP
      - HUNT
      - A.OUT -> B.IN IAM
      - B.IN -> B.CALLED SETUP
      - B.CALLED -> B.IN ALERTING
      - {signal: B.IN -> A.OUT ACM, by: 30ms}
      - A.OUT -> A.CALLER ALERTING
      - pick_up
      - B.CALLED -> B.IN ANSWER
      - B.IN -> A.OUT ANM
      - A.OUT -> A.CALLER ANSWER
      - hang_up
      - A.CALLER -> A.OUT CLEAR
      - A.OUT -> B.IN REL
      - any_order: [B.IN -> B.CALLED CLEAR, B.IN -> A.OUT RLC]
    outcome: completed

  overflow:
    unforced: typical
    decide: {AB_trunks: fails}
    expect: [..., A.OUT -> T.IN IAM, ..., T.OUT -> B.IN IAM, ..., B.IN -> T.OUT ANM, ..., T.IN -> A.OUT ANM, ...]
    forbid: [A.OUT -> B.IN IAM, unhandled]
    outcome: completed

  link_down:
    traffic: B.calls
    unforced: typical
    decide: {AB.up: false}
    expect: [..., B.OUT -> T.IN IAM, ..., T.OUT -> A.IN IAM, ...]
    outcome: completed

  congestion_and_redial:
    unforced: typical
    spawned: true
    decide: {AB_trunks: [fails, succeeds], TB_trunks: fails, A.CALLER.redials: true}
    expect: [..., T.IN -> A.OUT REL, ..., A.CALLER -> A.CALLER DIAL, ..., B.IN -> A.OUT ANM, ...]
    outcome: congestion

  busy:
    unforced: typical
    decide: {B.CALLED.line: busy}
    expect: [..., B.IN -> A.OUT REL, {any_order: [A.OUT -> A.CALLER RELEASED, A.OUT -> B.IN RLC]}]
    forbid: [ACM]
    outcome: busy

  abandoned:
    unforced: typical
    decide: {B.CALLED.line: away, A.CALLER.timers.give_up: 40s}
    forbid: [ANM, t9]
    outcome: abandoned

  abandoned_before_pick_up:
    unforced: typical
    decide: {B.CALLED.timers.pick_up: 50s, A.CALLER.timers.give_up: 40s}
    forbid: [pick_up, unhandled]
    outcome: abandoned

  no_answer:
    unforced: typical
    decide: {B.CALLED.line: away, A.CALLER.timers.give_up: 100s}
    expect: [..., ACM, ..., {signal: t9, by: 91s}, ..., A.OUT -> B.IN REL, ...]
    outcome: no_answer

  iam_lost:
    unforced: typical
    decide: {AB: [loses]}
    expect: [..., HUNT, {signal: t7, after: 20s, within: 21s}, ..., A.OUT -> B.IN REL, B.IN -> A.OUT RLC]
    outcome: failed

  rel_lost:
    unforced: typical
    decide: {AB: [delivers, delivers, delivers, loses]}
    expect: [..., A.CALLER -> A.OUT CLEAR, {signal: t1, after: 30s, within: 31s}, A.OUT -> B.IN REL, ...]
    outcome: completed

  rel_lost_until_reset:
    unforced: typical
    params: {A.T5: 1min}
    decide: {AB: [delivers, delivers, delivers, loses, loses]}
    expect: [..., t1, t1, A.OUT -> B.IN RSC, ...]
    outcome: completed

  rlc_lost_until_reset:
    unforced: typical
    params: {A.T5: 30s}
    decide: {AB: [delivers, delivers, delivers, delivers, loses]}
    expect: [..., A.OUT -> B.IN REL, ..., t1, A.OUT -> B.IN RSC, RLC]
    outcome: completed

  backward_rel_lost_until_reset:
    unforced: typical
    params: {B.T5: 10s}
    decide: {B.CALLED.line: busy, AB: [delivers, loses]}
    expect: [..., t1, B.IN -> A.OUT RSC, ...]
    outcome: busy

  forward_rlc_lost_until_reset:
    unforced: typical
    params: {B.T5: 1min}
    decide: {B.CALLED.line: busy, AB: [delivers, delivers, loses, delivers, loses]}
    expect: [..., t1, B.IN -> A.OUT REL, t1, B.IN -> A.OUT RSC, RLC]
    outcome: busy

  call_too_long:
    unforced: typical
    params: {B.longest_call: 1min}
    decide: {A.CALLER.timers.hang_up: 1h}
    expect: [..., too_long, ..., B.IN -> A.OUT REL, ..., A.OUT -> A.CALLER RELEASED, ...]
    within: 61s

  both_ends_release:
    unforced: typical
    params: {B.longest_call: 1min, B.T5: 5s}
    decide: {A.CALLER.timers.hang_up: 40s, AB: [delivers, delivers, delivers, loses, delivers, loses]}
    expect: [..., too_long, ..., B.IN -> A.OUT REL, t1, B.IN -> A.OUT RSC, ..., A.OUT -> B.IN REL, RLC]
    outcome: completed
