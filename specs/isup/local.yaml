# A local exchange: a node of network.yaml. It tries the direct group first, and then the one to the transit.
# The subscribers' figures are assumed.
include: [exchange.yaml, telsim:blocks/subscriber.yaml]

params:
  destination: 0             # of this exchange's calls
  rate: 0.5/s
  talk: 100s
  attempts: 3
  busy_share: 10%
  away_share: 10%
  answer_time: 8s            # mean

call:
  destination: destination

traffic:
  calls: {rate: rate, send: DIAL, to: CALLER}

blocks:
  CALLER:
    type: subscriber
    with: {peer: OUT, patience: "uniform(30s, 100s)", talk: exponential(talk), attempts: attempts}
  OUT: {type: outgoing, with: {user: CALLER, first: 0, last: 1}}
  IN: {type: incoming, with: {user: CALLED}}
  CALLED:
    processor: none
    timers: {pick_up: "erlang(answer_time, 3)"}
    states:
      ready:
        SETUP:
          do:
            - name: line
              choose:
                - {name: busy, weight: busy_share, do: [{outcome: busy}, {send: RELEASED, to: IN}]}
                - {name: away, weight: away_share, do: [{send: ALERTING, to: IN}]}
                - name: answers
                  weight: 1 - busy_share - away_share
                  do: [{send: ALERTING, to: IN}, {start: pick_up}]
        pick_up: {do: [{send: ANSWER, to: IN}]}
        CLEAR: {do: [{stop: pick_up}]}

measures:
  post_dialling: {from: DIAL, to: ACM}
