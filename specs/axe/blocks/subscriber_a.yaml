# The caller. Assumed throughout. Whatever happens, it goes on hook exactly once.
params:
  patience: 8s               # mean wait for the dial tone
  ring_patience: 40s         # mean wait for an answer
  hangs_up_share: 0.5%       # at each digit
  falls_silent_share: 0.2%   # at each digit

call:
  b_clears_first: false

blocks:
  A:
    processor: none
    vars: {dialled: 0}
    timers:
      give_up: uniform(0.5 * patience, 1.5 * patience)
      key: uniform(0.5s, 1.5s)
      a_done: exponential(talk)
    states:
      on_hook:
        LOOP: {do: [{start: give_up}], next: waiting}
        DIALTONE, VOICE, BUSYTONE: ignore
      waiting:
        DIALTONE: {do: [{stop: give_up}, {start: key}], next: dialling}
      dialling:
        key:
          do:
            - name: dialling
              choose:
                - name: dials
                  weight: 1 - hangs_up_share - falls_silent_share
                  do:
                    - {send: DIGIT, to: KR}
                    - set: {dialled: dialled + 1}
                    - if: dialled < digits
                      then: [{start: key}]
                      else:
                        - {start: give_up, after: "uniform(0.5 * ring_patience, 1.5 * ring_patience)"}
                        - next: listening
                - {name: hangs_up, weight: hangs_up_share, do: [{send: ONHOOK, to: LI}, {next: on_hook}]}
                - {name: falls_silent, weight: falls_silent_share}
      listening:
        VOICE:
          do:
            - stop: give_up
            - {if: not call.b_clears_first, then: [{start: a_done}]}
          next: talking
      talking:
        a_done: &hang_up {do: [{send: ONHOOK, to: LI}], next: on_hook}
      waiting, listening:
        give_up: *hang_up
      any:
        RINGBACK: ignore
        BUSYTONE: {do: [{stop: give_up}, {stop: key}, {stop: a_done}, {send: ONHOOK, to: LI}], next: on_hook}
