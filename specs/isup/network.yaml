# Two local exchanges with a direct trunk group, which overflows by way of a transit exchange. Half an hour
# into the measurement, the direct signalling link fails. See docs/models/isup.md.
#
# From Q.764: the messages, and the ranges of the timers. Every other figure is assumed.
# `explore` needs --timed, or fewer retransmissions, to come to an end; the docs give the commands.
telsim: 1
name: ISUP network

include: [scenarios.yaml]

params:
  rate: 0.5/s                # first attempts, from each local exchange to the other
  talk: 100s                 # mean
  attempts: 3                # that a caller makes at most
  direct_trunks: 80
  transit_trunks: 45
  loss: 0%                   # of signalling messages; the link layer repeats what is corrupted
  outage: 2min
  T1: 30s                    # 15 to 60 s

pools: {AB_trunks: direct_trunks, AT_trunks: transit_trunks, TB_trunks: transit_trunks}

# An exchange's groups are numbered as its links are: in the order in which those stand below.
nodes:
  A:
    spec: local.yaml
    params: {destination: 1, rate: rate, talk: talk, attempts: attempts, T1: T1}
    pools: {group0: AB_trunks, group1: AT_trunks}
  B:
    spec: local.yaml
    params: {destination: 0, rate: rate, talk: talk, attempts: attempts, T1: T1}
    pools: {group0: AB_trunks, group1: TB_trunks}
  T:
    spec: transit.yaml
    params: {route: [0, 1], T1: T1}
    pools: {group0: AT_trunks, group1: TB_trunks}

links:
  AB: {connect: {A.out: B.in, A.in: B.out}, delay: 5ms, bit_rate: 64000/s, size: 20, loss: loss}
  AT: {connect: {A.out: T.in, A.in: T.out}, delay: 5ms, bit_rate: 64000/s, size: 20, loss: loss}
  TB: {connect: {T.out: B.in, T.in: B.out}, delay: 5ms, bit_rate: 64000/s, size: 20, loss: loss}

signals:
  IAM: {size: 40}

failures:
  cut: {of: AB, at: [45min], for: outage}

require:
  - outcome.congestion.share <= 2%
  - A.post_dialling.p95 <= 200ms
  - calls.stalled == 0

run: {warmup: 15min, duration: 4h, replications: 10, seed: 1}
