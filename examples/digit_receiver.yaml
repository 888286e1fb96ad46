# Callers key three digits into a receiver, which is the Boost.MSM machine of digit_receiver.cpp.
# Every figure is assumed.
name: Digit receiver

params:
  connect_time: 1s
  first_key: 500ms           # before the receiver is connected
  keys: 3                    # fewer leave the number incomplete

processors:
  CP: {kind: central, instruction_time: 10us}
  RP: {kind: regional, delay: connect_time}

signals:
  DIGIT: {fields: {digit: 0}}
  CONNECT: {}
  CONNECTED: {}

outcomes: [complete, incomplete]

traffic:
  lines: {rate: 5/s, send: OFFHOOK, to: CALLER}

blocks:
  KR:
    native: digit_receiver
    with: {digits: 3}
    timers: {silence: 5s}

  CALLER:
    processor: none
    vars: {keyed: 0}
    timers: {key: 1s}
    states:
      ready:
        OFFHOOK: {do: [{send: SEIZE, to: KR}, {start: key, after: first_key}]}
        key:
          do:
            - set: {keyed: keyed + 1}
            - {send: DIGIT, to: KR, with: {digit: keyed}}
            - {if: keyed < keys, then: [{start: key}]}

measures:
  number: {like: 0}

run: {duration: 10min, replications: 2}
