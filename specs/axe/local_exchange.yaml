# A local call through an AXE exchange, after B. Eklundh, "Simulation of Large and Complex Systems",
# Winter Simulation Conference 1979.
#
# From the paper: that a call starts with CALLT1 to LI; the names LOAS, LI, SS, SC and AJ; and block AJ
# from CALLIL to ASUBC, with its instruction counts and RP types. Everything else is assumed: the other
# blocks and signals, their instruction counts, every time, every share and the grade of service.
telsim: 1
name: AXE local exchange

include:
  - blocks/subscriber_a.yaml
  - blocks/li.yaml
  - blocks/loas.yaml
  - blocks/ss.yaml
  - blocks/sc.yaml
  - blocks/aj.yaml
  - blocks/re.yaml
  - blocks/kr.yaml
  - blocks/da.yaml
  - blocks/cl.yaml
  - blocks/gs.yaml
  - blocks/ch.yaml
  - blocks/bj.yaml
  - blocks/subscriber_b.yaml
  - scenarios.yaml

params:
  rate: 35/s                 # call attempts
  talk: 100s                 # mean length of a conversation
  digits: 6                  # in a number
  instruction_time: 10us
  junctor_count: 5000
  receiver_count: 450

processors:
  CP: {kind: central, instruction_time: instruction_time}
  RP3: {kind: regional, delay: 5ms}     # tests junctors
  RP7: {kind: regional, delay: 10ms}    # supervises lines
  RP: {kind: regional, delay: 8ms}      # works switches, receivers and ringing
  HW: {kind: hardware, delay: 100us}    # idle until a block is moved: --set blocks.DA.processor=HW

pools:
  a_junctors: junctor_count
  b_junctors: junctor_count
  receivers: receiver_count
  paths: junctor_count

traffic:
  line: {rate: rate, send: CALLT1, to: LI}

measures:
  dial_tone: {from: CALLT1, to: DIALTONE}
  post_dialling: {from: ANALYSE, to: RINGBACK}
  through_connection: {from: BOFFHOOK, to: VOICE}

require:
  - dial_tone.p95 <= 600ms
  - post_dialling.p95 <= 600ms
  - outcome.congestion.share + outcome.rejected.share <= 1%
  - calls.stalled == 0

run: {warmup: 10min, duration: 1h, replications: 5, seed: 1}
