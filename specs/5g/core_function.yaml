# A core network function as it is deployed: replicas of a session management function (SMF) behind a balancer, a
# store with a record for each subscriber, and an autoscaler. The load rises fourfold in ten minutes.
# See docs/models/5g.md.
#
# Every signal, cost, rate, time and requirement is assumed.
telsim: 1
name: 5G core function

params:
  subscribers: 100000
  load: [150/s, 150/s, 200/s, 250/s, 300/s, 350/s, 400/s, 450/s, 500/s, 550/s, 600/s]    # minute by minute
  scale: 1                   # multiplies the load
  work: 8ms                  # mean CPU time of a request
  fetch: 5ms                 # to fetch a subscription that the store does not yet have
  cores: 2                   # of a replica
  workers: 64                # requests that a replica takes at once
  min_replicas: 2
  max_replicas: 8            # --set max_replicas=2 turns autoscaling off
  target: 50%                # the CPU load that the autoscaler aims at
  period: 15s                # between its decisions
  report: 1s                 # between a replica's reports to it
  start_up: 45s              # until a new replica takes requests

call:
  subscriber: "uniform_int(0, subscribers - 1)"

signals:
  USAGE: {fields: {cpu: 0s}}
  WANTED: {fields: {replicas: 0}}

traffic:
  requests: {profile: {rates: load, interval: 1min, scale: scale}, send: REQUEST, to: BALANCER}

pools:                       # an element for each replica; one that is not running has no workers
  slots: {size: 0, count: max_replicas}

ports: {service: BALANCER, monitoring: AUTOSCALER}

blocks:
  # Sends each request to the running replica that has the fewest.
  BALANCER:
    vars: {replica: 0}
    states:
      idle:
        REQUEST:
          do:
            - set: {replica: slots.least_loaded}
            - seize: slots
              index: replica
              then: [{send: UPDATE, to: service, index: replica}, {next: forwarded}]
              else: [{outcome: rejected}]
      forwarded:
        UPDATED: {do: [{release: slots}, {outcome: served}], next: idle}

  # Works out how many replicas would have carried the last period's load at the target.
  AUTOSCALER:
    scope: shared
    vars: {used: 0s}
    periodic: {DECIDE: period}
    states:
      watching:
        USAGE: {do: [{set: {used: used + signal.cpu}}]}
        DECIDE:
          do:
            - send: WANTED
              to: POD
              index: all
              with: {replicas: "max(min_replicas, ceil(used / (period * cores * target)))"}
            - set: {used: 0s}

  # The life of each replica. One that is stopped finishes the requests that it has.
  POD:
    scope: shared
    count: max_replicas
    timers: {ready: start_up}
    init:
      - {if: index < min_replicas, then: [{resize: slots, index: index, to: workers}, {next: running}]}
    states:
      stopped:
        WANTED: {when: index < signal.replicas, do: [{start: ready}], next: starting}
      starting:
        ready: {do: [{resize: slots, index: index, to: workers}], next: running}
      running:
        WANTED: {when: index >= signal.replicas, do: [{resize: slots, index: index, to: 0}], next: stopped}
      any:
        WANTED: ignore

nodes:
  SMF:
    count: max_replicas
    params: {work: work, cores: cores, report: report}
    spec:
      params: {work: 0s, cores: 1, report: 1s}       # set by the line above
      processors:
        CPU: {kind: central, servers: cores, discipline: shared}
      ports: {service: SESSION, store: SESSION, monitoring: AGENT}
      blocks:
        # A request locks and reads its subscriber's record, works on it, and writes it back.
        SESSION:
          states:
            idle:
              UPDATE: {cp: work / 4, do: [{send: READ, to: store}], next: reading}
            reading:
              CONTEXT:
                cp: "lognormal(3 * work / 4, work / 2)"
                do: [{send: WRITE, to: store}, {send: UPDATED, to: service}]
                next: idle
        # Tells the autoscaler how much CPU time the replica has used since the last report.
        AGENT:
          scope: shared
          processor: none
          vars: {reported: 0s}
          periodic: {REPORT: report}
          states:
            running:
              REPORT:
                do:
                  - {send: USAGE, to: monitoring, with: {cpu: CPU.busy_time - reported}}
                  - set: {reported: CPU.busy_time}

  STORE:
    params: {subscribers: subscribers, fetch: fetch}
    spec:
      params: {subscribers: 1, fetch: 0s}            # set by the line above
      ports: {clients: FRONT}
      blocks:
        # A port cannot lead to individuals, so this block passes the signals on.
        FRONT:
          vars: {client: 0}
          states:
            ready:
              READ: {do: [{set: {client: sender.index}}, {send: LOCK, to: RECORD, index: call.subscriber}]}
              LOCKED: {do: [{send: CONTEXT, to: clients, index: client}]}
              WRITE: {do: [{send: UNLOCK, to: RECORD, index: call.subscriber}]}
        # One request at a time has a subscriber's record, whichever replica serves it.
        RECORD:
          scope: shared
          count: subscribers
          states:
            absent:          # the first request waits while the subscription is fetched
              LOCK: {do: [{send: LOCKED, to: sender, after: fetch}, {record: {fetched: fetch}}], next: locked}
            locked:
              LOCK: save
              UNLOCK: {next: free}
            free:
              LOCK: {do: [{send: LOCKED, to: sender}], next: locked}

links:
  front: {connect: {service: SMF.service, monitoring: SMF.monitoring}, delay: 250us}
  back: {connect: {SMF.store: STORE.clients}, delay: 250us}

measures:
  response: {from: REQUEST, to: UPDATED}

require:
  - response.p99.9 <= 100ms
  - outcome.rejected.share <= 0.01%
  - calls.stalled == 0

run: {warmup: 1min, duration: 10min, replications: 5, seed: 1}

scenarios:
  first_request:
    unforced: typical
    decide: {call.subscriber: 17}
    expect:
      - requests -> BALANCER REQUEST
      - "BALANCER -> SMF[0].SESSION UPDATE"
      - READ
      - "STORE.FRONT -> STORE.RECORD[17] LOCK"
      - {signal: LOCKED, after: 5ms, within: 5ms}
      - CONTEXT
      - any_order: [WRITE, UNLOCK, UPDATED]
    outcome: served
    within: 15ms

  # The second request goes to the other replica, and waits for the record until the first has written it back.
  same_subscriber:
    unforced: typical
    calls: 2
    decide: {call.subscriber: 17}
    expect: [..., "BALANCER -> SMF[1].SESSION UPDATE", ..., LOCK, ..., LOCK, LOCKED, ..., UNLOCK, LOCKED, ...]
    outcome: served

  replicas_full:
    decide: {slots: fails}
    expect: [REQUEST]
    outcome: rejected

  # A scenario ends with its call. So one very long request keeps a core busy, which starts a third replica, and
  # then it waits for the store, which stops that replica again.
  scales_out_and_in:
    unforced: typical
    params: {work: 5min, target: 20%, fetch: 1min}
    outcome: served
