# Calls take a direct link while its supervision allows, and another route otherwise. The link breaks now and
# then, and is blocked for maintenance once an hour. The supervision is a Boost.MSM machine that telsim ships.
# Every figure is assumed.
telsim: 1
name: Supervised link

include:
  - telsim:blocks/link_supervision.yaml

params:
  rate: 10/s
  test_interval: 1s          # shorter finds a break sooner, so that fewer calls are lost in it

processors:
  CP: {kind: central, instruction_time: 10us}

ports: {near: SUPERVISION, far: FAR_END}

links:
  direct: {connect: {near: far}, delay: 10ms}

failures:
  breaks: {of: direct, every: exponential(5min), for: exponential(5s)}

traffic:
  calls: {rate: rate, send: SETUP, to: ROUTING}

blocks:
  SUPERVISION:
    type: link_supervision
    with: {peer: near, interval: test_interval}

  ROUTING:
    states:
      idle:
        SETUP: {cp: 100, do: [{send: LINK_REQUEST, to: SUPERVISION}], next: asking}
      asking:
        # A call that is sent into a break which has not yet been found is lost.
        LINK_GRANTED: {cp: 50, do: [{outcome: lost}, {send: IAM, to: near}], next: idle}
        LINK_REFUSED: {cp: 80, do: [{outcome: rerouted}], next: idle}

  FAR_END:
    scope: shared
    processor: none
    states:
      ready:
        IAM: {do: [{outcome: direct}]}
        LINK_TEST: {do: [{send: LINK_TEST_ACK, to: sender, with: {sent: signal.sent}}]}

  MAINTENANCE:
    scope: shared
    processor: none
    periodic: {hourly: 1h}
    states:
      ready:
        hourly:
          do:
            - {send: LINK_BLOCK, to: SUPERVISION}
            - {send: LINK_UNBLOCK, to: SUPERVISION, after: 1min}

measures:
  route_found: {from: SETUP, to: LINK_GRANTED}

require:
  - outcome.lost.share <= 0.5%
  - calls.stalled == 0

run: {warmup: 10min, duration: 2h, replications: 5, seed: 1}
