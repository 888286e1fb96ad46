# A base station and its devices, as one: a node of registration.yaml. A call is one device's registration,
# with all its attempts. T3510, T3511 and the attempt counter are those of 3GPP TS 24.501; T3346 is assumed.
params:
  rate: 5/s
  devices: 5000
  spread: 10s
  storm_start: 3min
  attempts: 5                # unanswered, in a row
  T3510: 15s                 # no accept or reject
  T3511: 10s                 # before the next attempt
  T3346: 1min                # mean back-off after a reject for congestion

ports: {core: UE}

traffic:
  normal: {rate: rate, send: REGISTER, to: UE}
  storm: {rate: devices / spread, start: storm_start, limit: devices, send: REGISTER, to: UE}

blocks:
  UE:
    vars: {made: 0, registered: false}
    timers: {t3510: T3510, t3511: T3511, t3346: "uniform(0.25 * T3346, 1.75 * T3346)"}
    states:
      idle:
        REGISTER: &attempt
          do: [{set: {made: made + 1}}, {send: REGISTRATION_REQUEST, to: core}, {start: t3510}]
          next: registering
        REGISTRATION_ACCEPT: {when: registered, do: [{send: REGISTRATION_COMPLETE, to: core}]}
      registering:
        AUTHENTICATION_REQUEST: {do: [{send: AUTHENTICATION_RESPONSE, to: core}]}
        SECURITY_MODE_COMMAND: {do: [{send: SECURITY_MODE_COMPLETE, to: core}]}
        REGISTRATION_ACCEPT:
          do:
            - stop: t3510
            - {send: CONTEXT_RESPONSE, to: core}
            - {send: REGISTRATION_COMPLETE, to: core}
            - set: {registered: true}
            - outcome: registered
          next: idle
        REGISTRATION_REJECT:
          # A reject for congestion resets the attempt counter, so no number of them makes a device give up.
          do: [{stop: t3510}, {set: {made: 0}}, {start: t3346}]
          next: waiting
        t3510:
          - {when: made < attempts, do: [{start: t3511}], next: waiting}
          - {do: [{outcome: gave_up}], next: idle}
      waiting:
        t3511, t3346: *attempt
      any:
        # These belong to an attempt that is over.
        AUTHENTICATION_REQUEST, SECURITY_MODE_COMMAND, REGISTRATION_ACCEPT, REGISTRATION_REJECT: ignore
