# Load control by call gapping: after a call is admitted, all are refused for `gap`. See docs/blocks.md.
types:
  call_gap:
    params:
      gap:
      enabled: true
      cost: 0                # instructions for each request
      request: ADMIT
      admit: ADMITTED
      refuse: REFUSED
    scope: shared
    vars: {opens_at: 0s}
    states:
      ready:
        request:
          cp: cost
          do:
            - if: now >= opens_at or not enabled
              then: [{set: {opens_at: now + gap}}, {send: admit, to: sender}]
              else: [{send: refuse, to: sender}]
