# Callers ask for an operator. Processes play the operators: see operators.cpp. Every figure is assumed.
name: Operator service

processors:
  CP: {kind: central, instruction_time: 10us}

pools: {conference_bridges: 1}

signals:
  ASSIST: {fields: {three_party: false}}

traffic:
  callers: {rate: 0.1/s, send: OFFHOOK, to: LI}

blocks:
  LI:
    states:
      idle:
        OFFHOOK: {cp: 100, do: [{send: ASSIST, to: DESK, with: {three_party: chance(20%)}}], next: waiting}
      waiting:
        ANSWER: {cp: 50, next: talking}
      talking:
        CLEAR: {cp: 50, do: [{outcome: served}], next: idle}
  DESK: {native: process, processor: none}

measures:
  answer_time: {from: OFFHOOK, to: ANSWER}
