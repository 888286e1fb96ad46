// Nodes, ports, links, buses and failures. Times in the logs are milliseconds.
#include <support/traced_run.hpp>

using support::Files;
using support::Kind;
using support::TracedRun;

namespace {

// A client sends PING at the times given, and a server answers each with PONG.
const Files ping_pong{{"client.yaml", R"(
params: {first: 0s, calls: 1}
ports: {out: C}
traffic: {s: {at: [first], burst: calls, send: GO, to: C}}
blocks:
  C:
    states:
      idle:
        GO: {do: [{outcome: unanswered}, {send: PING, to: out}]}
        PONG: {do: [{outcome: answered}]}
)"},
                      {"server.yaml", R"(
params: {cost: 0}
processors: {CP: {kind: central, instruction_time: 1ms}}
ports: {in: S}
blocks:
  S: {states: {idle: {PING: {cp: cost, do: [{send: PONG, to: sender}]}}}}
)"}};

TracedRun over_link(const std::string& link, const std::vector<std::string>& settings = {},
                    const std::string& more = "") {
  return TracedRun{
      "nodes: {A: {spec: client.yaml}, B: {spec: server.yaml}}\n"
      "links: {AB: {connect: {A.out: B.in}, " +
          link + "}}\n" + more,
      ping_pong, settings};
}

/// Calls at the times given order a job of 10 ms from RP, or run one on CP.
TracedRun with_jobs(const std::string& signal, const std::string& times, const std::string& more,
                    const std::vector<std::string>& settings = {}) {
  return TracedRun{"traffic: {s: {at: " + times + ", send: " + signal + ", to: X}}\n" + more + R"(
processors:
  CP: {kind: central, instruction_time: 1ms}
  RP: {kind: regional, delay: 10ms, servers: 1}
blocks:
  X:
    states:
      idle:
        WORK: {cp: 10, do: [{outcome: done}]}
        ORDER: {do: [{outcome: ordered}, {rp: JOB, to: RP, answer: DONE}]}
        DONE: {do: [{outcome: done}]}
)",
                   {},
                   settings};
}

}  // namespace

TEST_CASE("a signal crosses a link, and the answer to its sender comes back over it") {
  const TracedRun run = over_link("delay: 5ms", {"B.cost=3"});
  CHECK(run.arrivals("B.S") == "PING@5");
  CHECK(run.arrivals("A.C") == "GO@0 PONG@13");
  CHECK(run.sequence().back() == "B.S -> A.C PONG");
  CHECK(run["outcome.answered.count"] == 1);
  CHECK(run["B.CP.utilization"] == Approx(3.0 / 13));
  CHECK(run["AB.messages"] == 2);
  CHECK(run["AB.forward.messages"] == 1);
  CHECK(run["AB.delay.mean"] == Approx(0.005));
}

TEST_CASE("each direction of a link sends one message at a time, for its size over the bit rate") {
  // 10 bytes at 8000 bit/s take 10 ms; PONG is 25 bytes.
  const TracedRun run =
      over_link("delay: 1ms, bit_rate: 8000/s, size: 10", {"A.calls=3"}, "signals: {PONG: {size: 25}}");
  CHECK(run.arrivals("B.S") == "PING@11 PING@21 PING@31");
  CHECK(run.arrivals("A.C") == "GO@0 GO@0 GO@0 PONG@37 PONG@62 PONG@87");
  CHECK(run["AB.forward.wait.mean"] == Approx((0 + 0.010 + 0.020) / 3));
  CHECK(run["AB.back.wait.mean"] == Approx((0 + 0.015 + 0.030) / 3));
  CHECK(run["AB.forward.delay.mean"] == Approx(0.021));
  CHECK(run["AB.forward.utilization"] == Approx(30.0 / 87));
  CHECK(run["AB.utilization"] == Approx(75.0 / 87));
}

TEST_CASE("a link's queue bounds the messages that wait, not the one being sent") {
  const int queue = GENERATE(0, 1, 2);
  const TracedRun run =
      over_link("bit_rate: 8000/s, size: 10, queue: " + std::to_string(queue), {"A.calls=5"});
  CHECK(run["AB.forward.dropped"] == 4 - queue);
  CHECK(run["AB.back.dropped"] == 0);
  CHECK(run["outcome.answered.count"] == 1 + queue);
  CHECK(run["outcome.unanswered.count"] == 4 - queue);
}

TEST_CASE("a link loses messages in each direction independently") {
  const TracedRun run = over_link("loss: 20%", {"A.calls=2500"});
  // Four standard deviations of the binomial counts.
  CHECK(run["AB.forward.lost"] == Approx(500).margin(4 * std::sqrt(2500 * 0.2 * 0.8)));
  CHECK(run["outcome.answered.count"] == Approx(1600).margin(4 * std::sqrt(2500 * 0.64 * 0.36)));
  CHECK(run["AB.lost"] == run["outcome.unanswered.count"]);
}

TEST_CASE("a failed link loses whatever is on it at any time during the failure") {
  const auto answered = [](const std::string& failure) {
    return over_link("delay: 10ms", {"A.first=100ms"},
                     "failures: {f: {of: AB, " + failure + "}}")["AB.lost"] == 0;
  };
  CHECK(answered("at: [50ms], for: 49ms"));
  CHECK_FALSE(answered("at: [50ms], for: 51ms"));
  CHECK_FALSE(answered("at: [104ms], for: 1ms"));
  CHECK_FALSE(answered("at: [119ms], for: 1s"));
  CHECK(answered("at: [121ms], for: 1s"));
  CHECK_FALSE(answered("at: [0s]"));
}

TEST_CASE("failures that overlap end with the last of them") {
  const TracedRun run =
      over_link("delay: 1ms", {"A.first=35ms"},
                "failures: {f: {of: AB, at: [10ms, 20ms], for: 20ms}}\nrun: {duration: 100ms}");
  CHECK(run.log(Kind::lost) == "PING@35");
  CHECK(run["AB.availability"] == Approx(0.7));
}

TEST_CASE("`every` counts from the last recovery") {
  const TracedRun run = over_link(
      "delay: 1ms", {}, "failures: {f: {of: B.CP, every: 30ms, for: 10ms}}\nrun: {duration: 100ms}");
  CHECK(run.log(Kind::failed) == "B.CP@30 B.CP@70");
  CHECK(run.log(Kind::recovered) == "B.CP@40 B.CP@80");
  CHECK(run["B.CP.availability"] == Approx(0.8));
}

TEST_CASE("a failed processor ends its running job, and starts no other until it recovers") {
  const std::string times = "[0ms, 1ms, 20ms, 60ms]";
  const TracedRun keeps = with_jobs("WORK", times, "failures: {f: {of: CP, at: [5ms], for: 45ms}}");
  CHECK(keeps.log(Kind::cp_answer) == "WORK@10 WORK@60 WORK@70 WORK@80");

  const TracedRun loses =
      with_jobs("WORK", times, "failures: {f: {of: CP, at: [5ms], for: 45ms, lose: true}}");
  CHECK(loses.log(Kind::dropped) == "WORK@20");
  CHECK(loses.log(Kind::cp_answer) == "WORK@10 WORK@60 WORK@70");
  CHECK(loses["CP.dropped"] == 1);
  CHECK(loses["calls.stalled"] == 1);
}

TEST_CASE("a regional processor fails as a central one does") {
  const std::string failure = "failures: {f: {of: RP, at: [5ms], for: 45ms}}";
  CHECK(with_jobs("ORDER", "[20ms]", failure).log(Kind::rp_answer) == "DONE@60");
  const TracedRun loses = with_jobs("ORDER", "[20ms]", failure, {"failures.f.lose=true"});
  CHECK(loses.log(Kind::dropped) == "JOB@20");
  CHECK(loses["RP.dropped"] == 1);
}

TEST_CASE("an RP job and its answer cross the bus") {
  // The job takes 10 ms to send and 1 ms to travel; its answer 5 ms and 1 ms.
  const TracedRun run =
      with_jobs("ORDER", "[0ms, 0ms]",
                "links: {RPB: {bit_rate: 8000/s, size: 5, delay: 1ms}}\nsignals: {JOB: {size: 10}}",
                {"processors.RP.bus=RPB"});
  CHECK(run.log(Kind::rp_start) == "JOB@11 JOB@21");
  CHECK(run.log(Kind::rp_answer) == "DONE@27 DONE@37");
  CHECK(run["RPB.back.messages"] == 2);
}

TEST_CASE("failed devices cannot be seized, and those that are held go out when released") {
  const TracedRun run{R"(
pools: {P: 3}
failures: {f: {of: P, devices: 2, at: [5ms], for: 45ms}}
traffic: {s: {at: [0ms, 1ms, 6ms, 7ms], send: GO}}
blocks:
  X:
    timers: {hold: 30ms}
    states:
      idle:
        GO: {do: [{seize: P, wait: GOT}]}
        GOT: {do: [{start: hold}]}
        hold: {do: [{release: P}, {outcome: done}]}
run: {duration: 100ms}
)"};
  // The first release, at 30 ms, leaves one held of the one in service.
  CHECK(run.log(Kind::seized) == "P@0 P@1 P@31 P@50");
  CHECK(run["P.availability"] == Approx(1 - 2 * 45.0 / 300));
}

TEST_CASE("each processor of an array has its own queue, delay and metrics") {
  const std::string spec = R"(
call: {line: 0}
processors: {RP: {kind: regional, count: 512, servers: 1, delay: (1 + index) * 1ms}}
traffic:
  a: {at: [0s, 0s], send: GO, set: {line: 2}}
  b: {at: [0s], send: GO, set: {line: RP.count - 1}}
  c: {at: [1ms], send: LOOK}
blocks:
  X:
    states:
      idle:
        GO: {do: [{rp: JOB, index: call.line, answer: DONE}]}
        DONE: {do: [{record: {from: sender.index}}, {outcome: done}]}
        LOOK: {do: [{record: {waiting: RP.queue(2) + 10 * RP.queue(511)}}, {outcome: done}]}
)";
  const TracedRun run{spec};
  CHECK(run.log(Kind::rp_answer) == "DONE@3 DONE@6 DONE@512");
  CHECK(run["RP[2].jobs"] == 2);
  CHECK(run["RP.jobs"] == 3);
  CHECK(run["RP.utilization"] == Approx((6.0 + 512) / 512 / 512));
  CHECK(run["from.max"] == 511);
  CHECK(run["waiting.mean"] == 1);
  CHECK_THROWS_WITH(TracedRun(spec, {}, {"processors.RP.count=513"}), Contains("512"));
  CHECK_THROWS_WITH(TracedRun(spec, {}, {"traffic.b.set.line=512"}), Contains("run-time error"));
}

TEST_CASE("a node's parameters, settings and equipment are its own") {
  const TracedRun run{R"(
params: {slow: 7}
nodes:
  A: {spec: client.yaml, count: 3, params: {first: index * 100ms}}
  B: {spec: server.yaml, count: 2, params: {cost: slow + index}}
  C: {spec: server.yaml, params: {cost: 1}, set: {processors.CP.instruction_time: 2ms}}
links:
  AB: {count: 2, connect: {"A[index].out": "B[1 - index].in"}, delay: index * 10ms}
  AC: {connect: {"A[2].out": C.in}}
)",
                      ping_pong};
  CHECK(run.arrivals("A[0].C") == "GO@0 PONG@8");
  CHECK(run.arrivals("A[1].C") == "GO@100 PONG@127");
  CHECK(run.arrivals("A[2].C") == "GO@200 PONG@202");
  CHECK(run["B[0].CP.jobs"] == 1);
  CHECK(run["AB[1].delay.mean"] == Approx(0.010));
}

TEST_CASE("an array without an index gets a link for each node, and a failure takes them all") {
  const std::string star = R"(
nodes:
  A: {spec: client.yaml, count: 3}
  B: {spec: server.yaml, params: {cost: 1}}
links: {up: {connect: {A.out: B.in}, delay: (3 - index) * 10ms}}
failures: {f: {of: up, at: [1s]}}
)";
  const TracedRun run{star, ping_pong};
  CHECK(run.arrivals("A[0].C") == "GO@0 PONG@61");
  CHECK(run.arrivals("A[2].C") == "GO@0 PONG@21");
  CHECK(run.log(Kind::failed) == "up[0]@1000 up[1]@1000 up[2]@1000");
  CHECK(TracedRun(star, ping_pong, {"failures.f.of=up[1]", "failures.f.at=[0s]"})["outcome.answered.count"] ==
        2);
}

TEST_CASE("a call goes round a ring with its variables, and has an instance in each node") {
  const TracedRun run{R"(
nodes: {N: {spec: relay.yaml, count: 3, params: {id: index}}}
links: {ring: {connect: {N.out: "N[mod(index + 1, 3)].in"}, delay: 1ms}}
measures: {whole: {from: start, to: END}}
)",
                      {{"relay.yaml", R"(
params: {id: 0}
call: {hops: 0}
signals: {TOKEN: {fields: {path: 0}}}
ports: {in: R, out: R}
traffic: {s: {at: [0s], limit: 'max(0, 1 - id)', send: TOKEN, to: R}}
blocks:
  R:
    vars: {visits: 0}
    states:
      idle:
        TOKEN:
          - when: call.hops == 7
            do: [{record: {path: signal.path, visits: visits}}, {send: END, to: self}]
          - do:
              - set: {call.hops: call.hops + 1, visits: visits + 1}
              - {send: TOKEN, to: out, with: {path: 10 * signal.path + id + 1}}
        END: {do: [{outcome: done}]}
)"}}};
  CHECK(run["calls.started"] == 1);
  CHECK(run["N[1].path.mean"] == 1231231);
  CHECK(run["N[1].visits.mean"] == 2);
  CHECK(run["N[0].path.count"] == 0);
  CHECK(run["whole.mean"] == Approx(0.007));
}

TEST_CASE("a table routes over a port's links, and `up` finds the alternative") {
  const TracedRun run{R"(
params: {route: [1, 0, 1]}
call: {number: 0}
ports: {out: R}
nodes: {B: {spec: server.yaml, count: 2}}
links: {L: {connect: {out: B.in}, delay: 1ms}}
failures: {f: {of: "L[1]", at: [15ms]}}
traffic: {s: {at: [0ms, 10ms, 20ms], send: GO, set: {number: now / 10ms}}}
blocks:
  R:
    states:
      idle:
        GO:
          - {when: out.up(route(call.number)), do: [{send: PING, to: out, index: route(call.number)}]}
          - {do: [{send: PING, to: out, index: out.count - 1 - route(call.number)}]}
        PONG: {when: sender == out, do: [{record: {link: sender.index}}, {outcome: answered}]}
)",
                      ping_pong};
  CHECK(run.arrivals("B[0].S") == "PING@11 PING@21");
  CHECK(run.arrivals("B[1].S") == "PING@1");
  CHECK(run["link.mean"] == Approx(1.0 / 3));
}

TEST_CASE("nodes share the pool that the network gives them, and keep their other pools") {
  const TracedRun run{R"(
pools: {AB: 3}
nodes:
  A: {spec: n.yaml, pools: {trunks: AB}}
  B: {spec: n.yaml, pools: {trunks: AB}}
  C: {spec: n.yaml}
)",
                      {{"n.yaml", R"(
pools: {trunks: 1}
traffic: {s: {at: [0s, 0s], send: GO}}
blocks:
  X:
    timers: {hold: 1s}
    states:
      idle:
        GO: {do: [{seize: trunks, then: [{start: hold}], else: [{outcome: blocked}]}]}
        hold: {do: [{release: trunks}, {outcome: done}]}
)"}}};
  CHECK(run["AB.blocking"] == 0.25);
  CHECK(run["AB.busy.mean"] == 3);
  CHECK(run["C.trunks.blocking"] == 0.5);
}

TEST_CASE("a source can send straight into a link") {
  const TracedRun run{R"(
ports: {out: C}
nodes: {B: {spec: server.yaml}}
links: {L: {connect: {out: B.in}, delay: 4ms}}
traffic: {s: {at: [1ms], send: PING, to: out}}
blocks: {C: {states: {idle: {PONG: {do: [{outcome: answered}]}}}}}
)",
                      ping_pong};
  CHECK(run.arrivals("C") == "PONG@9");
}

TEST_CASE("the warm-up is left out of a link's metrics") {
  const TracedRun run = over_link("delay: 10ms, bit_rate: 8000/s, size: 10", {},
                                  "failures: {f: {of: AB, at: [60ms]}}\nrun: {warmup: 25ms, duration: 50ms}");
  CHECK(run["AB.forward.utilization"] == 0);
  CHECK(run["AB.back.utilization"] == Approx(5.0 / 50));
  CHECK(run["AB.availability"] == Approx(35.0 / 50));
}

TEST_CASE("a network that is wired wrongly is told what would be right") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"links: {L: {connect: {A.otu: B.in}}}", "did you mean 'out'"},
      {"links: {L: {connect: {A.out: D.in}}}", "no node 'D'"},
      {"links: {L: {connect: {A.out: 'C[2].in'}}}", "must be at most 1"},
      {"links: {L: {connect: {A.out: B.in, 'C[0].in': A.out}}}", "a link joins two nodes"},
      {"links: {L: {connect: {A.out: C.in}, count: 3}}", "say which one each joins"},
      {"links: {L: {connect: {A.out: B.in}, queue: 3}}", "needs `bit_rate`"},
      {"links: {L: {connect: {A.out: B.in}, loss: 5}}", "must be at most 1"},
      {"links: {L: {connect: {A.out: C.in}}}", "has 2 links; say which with an index"},
      {"name: unconnected", "connect it under `links`"},
      {"failures: {f: {of: B.PC, at: [1s]}}", "B.CP"},
      {"failures: {f: {of: B.CP, at: [1s], devices: 2}}", "`devices` is for a pool"},
  }));
  const std::string nodes =
      "nodes: {A: {spec: client.yaml}, B: {spec: server.yaml}, C: {spec: server.yaml, count: 2}}\n";
  CHECK_THROWS_WITH(TracedRun(nodes + text, ping_pong), Contains(message));
}

TEST_CASE("every message on a link arrives, is lost or is dropped") {
  const std::string seed = std::to_string(GENERATE(range(1, 6)));
  const TracedRun run = over_link(
      "delay: exponential(5ms), bit_rate: 8000/s, size: 10, queue: 2, loss: 10%",
      {"A.traffic.s.at=[0s, 100ms, 200ms, 300ms]", "A.traffic.s.burst=uniform_int(1, 9)", "run.seed=" + seed},
      "failures: {f: {of: AB, at: [105ms, 290ms], for: exponential(20ms)}}");
  const double pings = run["B.CP.jobs"];
  CHECK(run["calls.started"] == pings + run["AB.forward.lost"] + run["AB.forward.dropped"]);
  CHECK(pings == run["outcome.answered.count"] + run["AB.back.lost"] + run["AB.back.dropped"]);
  CHECK(run["calls.finished"] == run["calls.started"]);
}

TEST_CASE("a link that fails loses its queue at once, and is free when it recovers") {
  // Ten messages of 1 s are offered at 0 s, and the failure comes halfway through the first.
  const TracedRun run =
      over_link("bit_rate: 8/s, size: 1", {"A.calls=10", "A.traffic.s.at=[0s, 2s]", "A.traffic.s.limit=11"},
                "failures: {cut: {of: AB, at: [0.5s], for: 1s}}\nrun: {duration: 20s}");
  CHECK(run["AB.forward.lost"] == 10);
  CHECK(run["AB.forward.delay.mean"] == 1);
  CHECK(run["AB.forward.utilization"] == Approx(1.5 / 20));
}

TEST_CASE("an array's availability is the mean of its elements'") {
  const TracedRun run{R"(
processors: {RP: {kind: regional, count: 4, delay: 1ms}}
blocks: {X: {states: {idle: {GO: ignore}}}}
failures: {f: {of: "RP[1]", at: [1s], for: 2s}}
run: {duration: 10s}
)"};
  CHECK(run["RP[1].availability"] == Approx(0.8));
  CHECK(run["RP.availability"] == Approx(0.95));
}

TEST_CASE("a setting of a node takes effect, or is refused") {
  Files files = ping_pong;
  files["client.yaml"] += "pools: {lines: 1}";
  const auto started = [&](const std::string& setting) {
    return TracedRun{R"(
pools: {all: 5}
nodes: {A: {spec: client.yaml, params: {calls: 2}, pools: {lines: all}}, B: {spec: server.yaml, count: 1}}
links: {AB: {connect: {A.out: B.in}}}
)",
                     files,
                     {setting}}["calls.started"];
  };
  CHECK(started("A.calls=3") == 3);
  CHECK(started("A.params.calls=3") == 3);
  CHECK(started("A.traffic.s.burst=4") == 4);
  CHECK_THROWS_WITH(started("A.pools.lines=3"), Contains("set all"));
  CHECK_THROWS_WITH(started("A.run.duration=3s"), Contains("a node's `run` is not used"));
  CHECK_THROWS_WITH(started("B[0].cost=3"), Contains("use `index`"));
}
