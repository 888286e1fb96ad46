# The core's access and mobility function: a node of registration.yaml. The timers and their retries are those
# of Open5GS. The instruction counts are assumed, and include the work of the rest of the core.
include: [telsim:blocks/leaky_bucket.yaml]

params:
  overload_control: true
  admitted_rate: 400/s
  retries: 4
  T3550: 6s                  # the accept is repeated
  T3560: 6s                  # the authentication request, or the security mode command, is repeated

processors:
  CP: {kind: central, instruction_time: 1us}

ports: {stations: MM}

# The gate is asked within the job that reads the request, so that asking means no second wait.
signals:
  ADMIT: {direct: true}
  ADMITTED: {direct: true}
  REFUSED: {direct: true}

blocks:
  GATE: {type: leaky_bucket, with: {rate: admitted_rate, tolerance: 20, enabled: overload_control}}

  # A registration without retries costs 0.05 + 0.75 + 0.4 + 0.6 + 0.1 + 0.1 = 2 ms.
  MM:
    vars: {station: 0, repeated: 0}
    timers: {t3550: T3550, t3560: T3560}
    states:
      idle: {}
      admitting:
        ADMITTED:
          cp: 750
          do: [{send: AUTHENTICATION_REQUEST, to: stations, index: station}, {start: t3560}]
          next: authenticating
        REFUSED: {cp: 25, do: [{send: REGISTRATION_REJECT, to: stations, index: station}], next: idle}
        REGISTRATION_REQUEST: save
      authenticating:
        AUTHENTICATION_RESPONSE:
          cp: 400
          do: [{set: {repeated: 0}}, {send: SECURITY_MODE_COMMAND, to: sender}, {start: t3560}]
          next: securing
        t3560:
          when: repeated < retries
          cp: 100
          do:
            - set: {repeated: repeated + 1}
            - {send: AUTHENTICATION_REQUEST, to: stations, index: station}
            - start: t3560
      securing:
        SECURITY_MODE_COMPLETE:
          cp: 600
          do: [{stop: t3560}, {set: {repeated: 0}}, {send: REGISTRATION_ACCEPT, to: sender}, {start: t3550}]
          next: accepting
        t3560:
          when: repeated < retries
          cp: 100
          do:
            - set: {repeated: repeated + 1}
            - {send: SECURITY_MODE_COMMAND, to: stations, index: station}
            - start: t3560
      accepting:
        CONTEXT_RESPONSE: {cp: 100}
        REGISTRATION_COMPLETE: {cp: 100, do: [{stop: t3550}, {set: {repeated: 0}}], next: idle}
        t3550:
          when: repeated < retries
          cp: 100
          do:
            - set: {repeated: repeated + 1}
            - {send: REGISTRATION_ACCEPT, to: stations, index: station}
            - start: t3550
      any:
        # A new request ends the procedure that is under way.
        REGISTRATION_REQUEST:
          cp: 50
          do:
            - stop: t3550
            - stop: t3560
            - set: {station: sender.index, repeated: 0}
            - {send: ADMIT, to: GATE}
          next: admitting
        t3550, t3560: {cp: 50, next: idle}       # the retries are used up
        # Late or repeated, these are read and thrown away.
        AUTHENTICATION_RESPONSE, SECURITY_MODE_COMPLETE, CONTEXT_RESPONSE, REGISTRATION_COMPLETE: {cp: 50}
