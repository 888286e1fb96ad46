# Scenarios of registration.yaml. A link's list says what becomes of its messages in turn, in both directions.
scenarios:
  normal:
    expect:
      - REGISTER
      - "gNB[0].UE -> AMF.MM REGISTRATION_REQUEST"
      - ADMIT
      - ADMITTED
      - AUTHENTICATION_REQUEST
      - AUTHENTICATION_RESPONSE
      - SECURITY_MODE_COMMAND
      - SECURITY_MODE_COMPLETE
      - "AMF.MM -> gNB[0].UE REGISTRATION_ACCEPT"
      - CONTEXT_RESPONSE
      - REGISTRATION_COMPLETE
    outcome: registered
    within: 75ms

  request_lost:
    decide: {"N2[0]": [loses]}
    expect: [REGISTER, {signal: t3510, at: 15s}, {signal: t3511, at: 25s}, REGISTRATION_REQUEST, ...]
    outcome: registered

  core_unreachable:
    decide: {"N2[0]": loses}
    expect: [REGISTER, t3510, t3511, t3510, t3511, t3510, t3511, t3510, t3511, {signal: t3510, at: 115s}]
    outcome: gave_up

  # A negative tolerance stands for a bucket that other devices keep full. The second of two attempts is
  # rejected, which resets the counter, so the device makes two more.
  rejected:
    unforced: typical
    params: {attempts: 2, AMF.blocks.GATE.with.tolerance: -1000000}
    decide: {"N2[0]": [loses, delivers, delivers, loses, loses]}
    expect:
      - REGISTER
      - t3510
      - t3511
      - REGISTRATION_REQUEST
      - ADMIT
      - REFUSED
      - REGISTRATION_REJECT
      - {signal: t3346, after: 15s, within: 105s}
      - t3510
      - t3511
      - t3510
    outcome: gave_up

  core_repeats:
    decide: {"N2[0]": [delivers, loses, delivers, delivers, loses]}
    expect:
      - ...
      - {signal: t3560, by: 6.1s}
      - AUTHENTICATION_REQUEST
      - AUTHENTICATION_RESPONSE
      - {signal: t3560, after: 6s, within: 6.1s}
      - SECURITY_MODE_COMMAND
      - ...
    forbid: [t3510]
    outcome: registered

  completion_lost:
    decide: {"N2[0]": [delivers, delivers, delivers, delivers, delivers, delivers, delivers, loses]}
    expect: [..., CONTEXT_RESPONSE, t3550, REGISTRATION_ACCEPT, REGISTRATION_COMPLETE]
    outcome: registered

  # With timers shorter than the round trip, the core has given up when each response comes.
  authentication_too_late:
    params: {attempts: 1, retries: 0, AMF.T3560: 1ms}
    expect: [..., t3560, AUTHENTICATION_REQUEST, AUTHENTICATION_RESPONSE, t3510]
    outcome: gave_up

  completion_too_late:
    params: {retries: 0, AMF.T3550: 1ms}
    expect: [..., t3550, REGISTRATION_ACCEPT, CONTEXT_RESPONSE, REGISTRATION_COMPLETE]
    outcome: registered

  responses_repeated:
    params: {retries: 1, AMF.T3560: 15ms}
    expect: [..., SECURITY_MODE_COMPLETE, ..., SECURITY_MODE_COMPLETE, ...]
    outcome: registered
