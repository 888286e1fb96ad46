# Load control by a window: at most `size` admitted calls are under way at once. See docs/blocks.md.
types:
  window:
    params:
      size:
      enabled: true
      cost: 0                # instructions for each signal
      request: ADMIT
      admit: ADMITTED
      refuse: REFUSED
      leave: LEAVE           # each admitted call must send it once
    scope: shared
    vars: {inside: 0}
    states:
      ready:
        request:
          - when: inside < size or not enabled
            cp: cost
            do: [{set: {inside: inside + 1}}, {send: admit, to: sender}]
          - {cp: cost, do: [{send: refuse, to: sender}]}
        leave: {cp: cost, do: [{set: {inside: inside - 1}}]}
