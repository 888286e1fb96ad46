# Callers and callees on either side of a stateless SIP proxy, over UDP. See docs/models/sip.md.
#
# From RFC 3261: the messages, and the timers with their values. Assumed: the proxy's costs and buffer, the
# links, the traffic, the window and the requirements.
# `explore` needs --timed, or fewer retransmissions, to come to an end; the docs give the commands.
telsim: 1
name: SIP proxy

include: [scenarios.yaml]

params:
  rate: 80/s                 # call attempts; the proxy's capacity is 100/s
  overload_control: true     # --set overload_control=false sends every call to the proxy
  window: 20                 # INVITE transactions at once, under overload control
  talk: 30s                  # mean
  loss: 0.1%                 # of datagrams, on each link
  buffer: 2000               # datagrams that can wait at the proxy
  T1: 500ms
  T2: 4s
  timeout: 64 * T1           # timers B, F and H

nodes:
  callers:
    spec: callers.yaml
    params: {rate: rate, overload_control: overload_control, window: window, T1: T1, T2: T2, timeout: timeout}
  callees:
    spec: callees.yaml
    params: {talk: talk, T1: T1, T2: T2, timeout: timeout}

links:
  upstream: {connect: {callers.udp: to_callers}, delay: 10ms, loss: loss}
  downstream: {connect: {to_callees: callees.udp}, delay: 10ms, loss: loss}

ports: {to_callers: PROXY, to_callees: PROXY}

processors:
  CP: {kind: central, instruction_time: 1us, buffers: {socket: {capacity: buffer}}}

blocks:
  # A call without retransmissions costs 4 + 4 * 1.5 = 10 ms.
  PROXY:
    scope: shared
    states:
      ready:
        INVITE: {cp: 4000, do: [{send: INVITE, to: to_callees}]}
        INVITE_OK: {cp: 1500, do: [{send: INVITE_OK, to: to_callers}]}
        ACK: {cp: 1500, do: [{send: ACK, to: to_callees}]}
        # Either end may hang up.
        BYE:
          cp: 1500
          do: [{if: sender == to_callees, then: [{send: BYE, to: to_callers}], else: [{send: BYE, to: to_callees}]}]
        BYE_OK:
          cp: 1500
          do:
            - {if: sender == to_callers, then: [{send: BYE_OK, to: to_callees}], else: [{send: BYE_OK, to: to_callers}]}

require:
  - outcome.completed.share >= 99%
  - callers.setup.p95 <= 500ms
  - calls.stalled == 0

run: {warmup: 5min, duration: 10min, replications: 5, seed: 1}
