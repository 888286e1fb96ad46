# An exchange with real subscribers. Each calls from a line of their own, and a call finds a line busy because
# another call has it. See docs/models/axe.md.
#
# The block names follow local_exchange.yaml. Every signal, cost, time, share and requirement is assumed.
telsim: 1
name: AXE exchange with subscribers

include: [subscribers_scenarios.yaml]

params:
  lines: 10000
  digits: 5                  # in a number
  first_number: 2 * pow(10, digits - 1)      # line 0 has 20000, line 1 has 20001, and so on
  pause: 25min               # mean time from the end of a subscriber's call to their next
  talk: 120s                 # mean length of a conversation
  misdial_share: 2%
  answer_share: 85%
  service_lines: 40% * lines # the lines below this have call waiting
  accept_share: 70%          # of those who hear the waiting tone, and end their conversation for it
  receiver_count: 36

call:
  a: 0                       # the caller's line
  b: 0                       # the called line, once the number has been analysed

signals:
  DIGIT: {fields: {digit: 0}}
  ANALYSE: {fields: {number: 0}}

processors:
  CP: {kind: central, instruction_time: 10us}
  RP: {kind: regional, delay: 8ms}

pools:
  receivers: receiver_count

traffic:                     # `index` is the subscriber who calls
  subscribers: {sources: lines, idle: exponential(pause), send: OFFHOOK, to: LI, index: index, set: {a: index}}

blocks:
  # Line interface: an individual for each line. It outlives the calls, so it is where they meet.
  LI:
    scope: shared
    count: lines
    vars: {owner: 0, waiter: 0, since: 0s}     # the call that has the line; the one that waits; when it was taken
    states:
      free:
        OFFHOOK: {cp: 150, do: [{set: {owner: call.id, since: now}}, {send: SEIZERE, to: RE}], next: engaged}
        SEIZE: {cp: 100, do: [{set: {owner: call.id, since: now}}, {send: LINEFREE, to: sender}], next: engaged}
      engaged:               # dialling, ringing or hearing a tone
        CONNECT: {cp: 40, next: talking}
      talking:
        SEIZE:
          when: index < service_lines
          cp: 150
          do:
            - set: {waiter: call.id}
            - {send: LINEWAIT, to: sender}
            - {send: WAITTONE, to: A, call: owner}       # heard in the other call
          next: call_waiting
      call_waiting:
        RELEASE:
          - when: call.id == owner                       # the conversation is over, so the waiting call gets the line
            cp: 150
            do: [{send: LINEFREE, to: CL, call: waiter}, {set: {owner: waiter, waiter: 0}}]
            next: engaged
          - {cp: 60, do: [{set: {waiter: 0}}], next: talking}      # the waiting caller has given up
      engaged, talking:
        RELEASE: {cp: 100, do: [{record: {line_held: now - since}}, {set: {owner: 0}}], next: free}
      engaged, talking, call_waiting:
        OFFHOOK: {do: [{outcome: put_off}]}              # the subscriber is being called, and so makes no attempt
      any:
        SEIZE: {cp: 60, do: [{send: LINEBUSY, to: sender}]}

  # Register: queues for a keyset receiver, gives the dial tone and collects the digits.
  RE:
    vars: {number: 0, received: 0}
    states:
      idle:
        SEIZERE: {cp: 200, do: [{seize: receivers, wait: KRFOUND}], next: connecting}
      connecting:
        KRFOUND: {cp: 80, do: [{rp: CONKR, to: RP, answer: KRCON}]}
        KRCON: {cp: 60, do: [{send: DIALTONE, to: A}], next: receiving}
      receiving:
        DIGIT:
          cp: 80
          do:
            - set: {number: 10 * number + signal.digit, received: received + 1}
            - if: received == digits
              then: [{release: receivers}, {send: ANALYSE, to: DA, with: {number: number}}, {next: idle}]

  # Digit analysis: from a number to a line.
  DA:
    states:
      ready:
        ANALYSE:
          - when: signal.number >= first_number and signal.number < first_number + lines
            cp: 400
            do: [{set: {call.b: signal.number - first_number}}, {send: BNUMBER, to: CL}]
          - {cp: 200, do: [{send: VACANT, to: CL}]}

  # Call supervision: from the analysed number to the release of both lines.
  CL:
    states:
      idle:
        BNUMBER: {cp: 200, do: [{send: SEIZE, to: LI, index: call.b}], next: seizing}
        VACANT: {cp: 80, do: [{outcome: wrong_number}, {send: BUSYTONE, to: A}], next: refused}
        LINEFREE, ANSWER: ignore                         # they crossed the caller's hang-up
      seizing:
        LINEBUSY: {cp: 80, do: [{outcome: busy}, {send: BUSYTONE, to: A}], next: refused}
        LINEWAIT: {cp: 120, do: [{send: RINGBACK, to: A}], next: waiting}
        LINEFREE: {cp: 300, do: [{send: RINGBACK, to: A}, {send: RING, to: B}], next: ringing}
      waiting:
        LINEFREE: {cp: 250, do: [{send: RING, to: B}], next: ringing}
        ONHOOK:
          cp: 250
          do:
            - outcome: waited_in_vain
            - {send: RELEASE, to: LI, index: call.a}
            - {send: RELEASE, to: LI, index: call.b}
          next: idle
      ringing:
        ANSWER:
          cp: 400
          do:
            - {send: CONNECT, to: LI, index: call.a}
            - {send: CONNECT, to: LI, index: call.b}
            - {send: VOICE, to: A}
          next: talking
        ONHOOK:
          cp: 300
          do:
            - outcome: no_answer
            - {send: RINGOFF, to: B}
            - {send: RELEASE, to: LI, index: call.a}
            - {send: RELEASE, to: LI, index: call.b}
          next: idle
      talking:
        ONHOOK:
          cp: 500
          do:
            - outcome: completed
            - {send: RELEASE, to: LI, index: call.a}
            - {send: RELEASE, to: LI, index: call.b}
          next: idle
      refused:
        ONHOOK: {cp: 100, do: [{send: RELEASE, to: LI, index: call.a}], next: idle}

  # The caller, who dials any line but their own, and is the one to end a conversation.
  A:
    processor: none
    vars: {number: 0, left: 0}
    timers: {key: "uniform(0.4s, 1.2s)", hang_up: 3s}
    states:
      idle:
        DIALTONE:
          do:
            - name: misdials
              if: chance(misdial_share)
              then: [{set: {number: first_number - 1}}]
              else: [{set: {number: "first_number + mod(call.a + uniform_int(1, lines - 1), lines)"}}]
            - set: {left: digits}
            - start: key
          next: dialling
        VOICE: ignore                                    # it crossed the hang-up
      dialling:
        key:
          do:
            - set: {left: left - 1}
            - {send: DIGIT, to: RE, with: {digit: "mod(floor(number / pow(10, left)), 10)"}}
            - {if: left > 0, then: [{start: key}], else: [{next: listening}]}
      listening:
        BUSYTONE: {do: [{start: hang_up}]}
        RINGBACK: {do: [{start: hang_up, after: "uniform(20s, 40s)"}]}
        VOICE: {do: [{start: hang_up, after: exponential(talk)}], next: talking}
      talking:
        WAITTONE: {do: [{name: accepts, if: chance(accept_share), then: [{start: hang_up}]}]}
      listening, talking:
        hang_up: {do: [{send: ONHOOK, to: CL}], next: idle}
      any:
        WAITTONE: ignore

  # The called subscriber.
  B:
    processor: none
    timers: {lift: "uniform(2s, 12s)"}
    states:
      idle:
        RING: {do: [{name: answers, if: chance(answer_share), then: [{start: lift}]}]}
        lift: {do: [{send: ANSWER, to: CL}]}
        RINGOFF: {do: [{stop: lift}]}

measures:
  dial_tone: {from: OFFHOOK, to: DIALTONE}
  post_dialling: {from: ANALYSE, to: [RINGBACK, BUSYTONE]}
  call_waiting: {from: LINEWAIT, to: [LINEFREE, ONHOOK]}

require:
  - dial_tone.p95 <= 600ms
  - post_dialling.p95 <= 600ms
  - outcome.busy.share <= 15%
  - calls.stalled == 0

run: {warmup: 15min, duration: 1h, replications: 5, seed: 1}
