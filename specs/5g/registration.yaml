# A registration storm: the base stations lose the core for two minutes, and when it is back all their devices
# register within seconds. See docs/models/5g.md.
#
# From 3GPP TS 24.501: T3510, T3511, the attempt counter and the number of retries. As in Open5GS: the eight
# messages, T3550 and T3560. Every other figure is assumed, T3346 too.
# `explore` needs --timed, or fewer retransmissions, to come to an end; the docs give the commands.
telsim: 1
name: 5G registration storm

include: [scenarios.yaml]

params:
  rate: 20/s                 # registrations in normal times
  devices: 20000             # that register after the outage
  spread: 10s                # within about this time
  stations: 4
  outage_start: 1min
  outage: 2min
  overload_control: true     # --set overload_control=false takes on every request
  admitted_rate: 400/s       # under overload control; the capacity is 500/s
  attempts: 5                # unanswered in a row, after which a device gives up
  retries: 4                 # of each message from the core

nodes:
  gNB:
    spec: station.yaml
    count: stations
    params:
      rate: rate / stations
      devices: floor((devices + index) / stations)
      spread: spread
      storm_start: outage_start + outage
      attempts: attempts
  AMF:
    spec: amf.yaml
    params: {overload_control: overload_control, admitted_rate: admitted_rate, retries: retries}

links:
  N2: {connect: {gNB.core: AMF.stations}, delay: 10ms}

failures:
  outage: {of: N2, at: [outage_start], for: outage}

measures:
  registration: {from: start, to: REGISTRATION_COMPLETE}

require:
  - outcome.registered.share >= 95%
  - registration.p95 <= 2min
  - calls.stalled == 0

run: {duration: 10min, replications: 5, seed: 1}
