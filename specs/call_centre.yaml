# A day in a call centre, from 08:00 to 18:00. Callers want sales or support. Each skill has a team, and a third team
# has both skills. call_centre.csv gives the calls and the shifts. See docs/models/call-centre.md.
#
# Every count, share, time and requirement is assumed.
telsim: 1
name: Call centre

enums:
  skill: [sales, support]

params:
  scale: 1                   # multiplies the calls
  mix: {sales: 40%, support: 60%}
  talk: {sales: 180s, support: 270s}         # means
  patience: {sales: 90s, support: 180s}      # means
  wrap_up: 30s               # the agent's work after a call
  sales_shifts: {file: call_centre.csv, column: sales}
  support_shifts: {file: call_centre.csv, column: support}
  both_shifts: {file: call_centre.csv, column: both}

call: {skill: pick(mix)}

pools:                       # an agent whose shift ends finishes the call first
  sales_team: {size: sales_shifts, interval: 30min}
  support_team: {size: support_shifts, interval: 30min}
  both_team: {size: both_shifts, interval: 30min}

traffic:
  day: {profile: {file: call_centre.csv, column: calls, scale: scale}, send: CALL, to: ACD}

blocks:
  # The automatic call distributor tries the skill's own team first. If nobody is free, the call queues at both teams.
  ACD:
    timers:
      give_up: exponential(patience(call.skill))
      hang_up: "lognormal(talk(call.skill), 0.8 * talk(call.skill))"
      wrapped_up: wrap_up
    states:
      idle:
        CALL:
          do:
            - if: call.skill == sales
              then: [{seize: [sales_team, both_team], wait: AGENT}]
              else: [{seize: [support_team, both_team], wait: AGENT}]
            - start: give_up
          next: queueing
      queueing:
        AGENT: {do: [{stop: give_up}, {start: hang_up}], next: talking}
        give_up:             # a call that holds no agent leaves its queues
          do: [{release: [sales_team, support_team, both_team]}, {outcome: abandoned}]
          next: idle
      talking:
        hang_up: {do: [{start: wrapped_up}], next: wrapping_up}
      wrapping_up:
        wrapped_up:
          do: [{release: [sales_team, support_team, both_team]}, {outcome: answered}]
          next: idle

measures:
  wait: {from: CALL, to: AGENT}

require:
  - {each: 30min, that: wait.within(20s) >= 80%}     # a caller who gives up has missed it
  - outcome.abandoned.share <= 5%
  - calls.stalled == 0

run: {duration: 10h, replications: 100, seed: 1, by: call.skill}     # a replication is a day

scenarios:
  own_team:
    unforced: typical
    decide: {call.skill: sales, ACD.timers.hang_up: 3min}
    expect:
      - day -> ACD CALL
      - {signal: sales_team -> ACD AGENT, at: 0s}
      - {signal: hang_up, at: 3min}
      - {signal: wrapped_up, at: 3.5min}
    outcome: answered

  overflow:
    unforced: typical
    decide: {call.skill: support, support_team: fails}
    expect: [CALL, both_team -> ACD AGENT, hang_up, wrapped_up]
    outcome: answered

  caller_gives_up:
    unforced: typical
    params: {pools.sales_team.size: 0, pools.both_team.size: 0}
    decide: {call.skill: sales, ACD.timers.give_up: 1min}
    expect: [CALL, {signal: give_up, at: 1min}]
    outcome: abandoned
