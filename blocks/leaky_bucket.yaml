# Load control by the leaky bucket of RFC 7415. Each admitted call adds T = 1 / rate to a bucket that drains
# in real time, and a call is admitted if the bucket holds no more than `tolerance` times T. See docs/blocks.md.
types:
  leaky_bucket:
    params:
      rate:
      tolerance: 4           # lets a burst of five through
      enabled: true
      cost: 0                # instructions for each request
      request: ADMIT
      admit: ADMITTED
      refuse: REFUSED
    scope: shared
    vars: {content: 0s, filled_at: 0s}
    states:
      ready:
        request:
          cp: cost
          do:
            # The nanosecond keeps rounding from refusing the last call of a burst.
            - if: content - (now - filled_at) < tolerance / rate + 1ns or not enabled
              then:
                - set:
                    content: max(0s, content - (now - filled_at)) + 1 / rate
                    filled_at: now
                - {send: admit, to: sender}
              else: [{send: refuse, to: sender}]
