# A caller who waits only so long for an answer, and may dial again. The defaults are assumed.
# See docs/blocks.md.
call:
  attempt: 1

types:
  subscriber:
    params:
      peer:
      patience: exponential(30s)
      talk: exponential(100s)
      attempts: 3            # at most, the first included
      redial_share: 50%
      redial_after: exponential(20s)
      dial: DIAL             # from the source
      setup: SETUP           # to the peer, as is the next
      clear: CLEAR
      alerting: ALERTING     # from the peer, as are the next two
      answer: ANSWER
      released: RELEASED
    processor: none
    timers: {give_up: patience, hang_up: talk}
    states:
      on_hook:
        # The outcome stands unless the network gives a more exact one.
        dial: {do: [{outcome: refused}, {send: setup, to: peer}, {start: give_up}], next: waiting}
        answer, released: ignore     # they crossed the clearing
      waiting:
        answer: {do: [{stop: give_up}, {outcome: completed}, {start: hang_up}], next: talking}
        released:
          do:
            - stop: give_up
            - &redial
              name: redials
              if: call.attempt < attempts and chance(redial_share)
              then: [{spawn: dial, to: self, after: redial_after, set: {attempt: call.attempt + 1}}]
          next: on_hook
        give_up: {do: [{outcome: abandoned}, {send: clear, to: peer}, *redial], next: on_hook}
      talking:
        hang_up: {do: [{send: clear, to: peer}], next: on_hook}
        released: {do: [{stop: hang_up}], next: on_hook}
      any:
        alerting: ignore
