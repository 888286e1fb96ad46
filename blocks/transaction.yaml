# Sends a request again and again, at doubling intervals, until it is told to end or its time is up. The
# defaults are those of RFC 3261 for a request other than INVITE. See docs/blocks.md.
types:
  transaction:
    params:
      user:                  # the block that is told of a failure
      peer:                  # the block or port that gets the request
      request:
      first: 500ms           # interval
      longest: 4s            # interval
      timeout: 32s
      cost: 0                # instructions for each transmission
      begin: BEGIN
      end: END
      failure: TIMEOUT
    # One timer serves both ends, and counting the time in `left` bounds the transmissions for `explore`.
    vars: {interval: 0s, left: 0s}
    timers: {repeat: "min(interval, left)"}
    states:
      idle:
        begin:
          cp: cost
          do: [{set: {interval: first, left: timeout}}, {send: request, to: peer}, {start: repeat}]
          next: waiting
        end: ignore          # it crossed the failure
      waiting:
        repeat:
          - when: interval < left
            cp: cost
            do:
              - set: {left: left - interval, interval: "min(2 * interval, longest)"}
              - {send: request, to: peer}
              - start: repeat
          - {do: [{send: failure, to: user}], next: idle}
        end: {do: [{stop: repeat}, {set: {interval: 0s, left: 0s}}], next: idle}
