# The subscriber who is called. Assumed throughout.
params:
  away_share: 10%
  answer_time: 8s            # mean
  b_clears_share: 30%

blocks:
  B:
    processor: none
    timers:
      pick_up: erlang(answer_time, 3)
      b_done: exponential(talk)
    states:
      on_hook:
        RING:
          do: [{name: away, if: chance(away_share), else: [{start: pick_up}]}]
          next: rung
      rung:
        pick_up:
          do:
            - name: clears_first
              if: chance(b_clears_share)
              then: [{set: {call.b_clears_first: true}}, {start: b_done}]
            - {send: BOFFHOOK, to: BJ}
          next: talking
      talking:
        b_done: {do: [{send: BONHOOK, to: BJ}], next: on_hook}
      any:
        SILENCE: {do: [{stop: pick_up}, {stop: b_done}], next: on_hook}
