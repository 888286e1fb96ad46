// Individuals, named values and preemption in scenarios, exploration and traces.
#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/verify/explore.hpp>
#include <telsim/verify/verify.hpp>

using Catch::Contains;

namespace {

constexpr const char* ringing_lines = R"(
enums: {class: [voice, video]}
params: {mix: {voice: 9, video: 1}, answers_busy: true}
signals: {RING: {fields: {class: voice}}}
call: {class: pick(mix), b: 'uniform_int(0, LINE.count - 1)'}
traffic: {calls: {rate: 1/s, send: SETUP, to: CC}}
blocks:
  CC:
    timers: {clear: 1s}
    states:
      idle:
        SETUP: {do: [{send: RING, to: LINE, index: call.b, with: {class: call.class}}]}
        BUSY: {do: [{outcome: busy}]}
        ANSWER: {do: [{start: clear}, {assert: sender.index == call.b}]}
        clear: {do: [{send: CLEAR, to: LINE, index: call.b}, {outcome: completed}]}
  LINE:
    scope: shared
    count: 20
    states:
      free:
        RING: [{when: signal.class == video, do: [{send: BUSY, to: sender}]}, {do: [{send: ANSWER, to: sender}], next: engaged}]
      engaged:
        RING: {when: answers_busy, do: [{send: BUSY, to: sender}]}
        CLEAR: {next: free}
)";

constexpr const char* preempting_calls = R"(
params: {stops: true}
call: {level: 'uniform_int(0, 1)'}
pools: {channels: 100}
traffic: {calls: {rate: 1/s, send: SETUP, to: CC}}
blocks:
  CC:
    timers: {clear: 1s}
    states:
      idle:
        SETUP: {do: [{seize: channels, priority: call.level, preempt: CUT, then: [{start: clear}], else: [{outcome: blocked}]}]}
        CUT: {do: [{if: stops, then: [{stop: clear}]}, {outcome: cut}]}
        clear: {do: [{release: channels}, {outcome: completed}]}
)";

std::string failures_of(const char* spec, const std::string& scenario) {
  const auto load = [&](const std::vector<std::string>& settings) {
    return telsim::parse_spec(spec, settings);
  };
  return telsim::verify(load, {.text = "scenarios: {one: " + scenario + "}"}).failures();
}

}  // namespace

TEST_CASE("a scenario names an individual, or any of them, and forces a named value") {
  const std::string voice = "{decide: {call.b: 17, call.class: voice}, expect: [SETUP, ";
  CHECK(failures_of(ringing_lines, voice + "'CC -> LINE[17] RING', LINE -> CC ANSWER, ...]}").empty());
  CHECK_THAT(failures_of(ringing_lines, voice + "'CC -> LINE[1] RING', ...]}"),
             Contains("then came: CC -> LINE[17] RING"));
  CHECK_THROWS_WITH(failures_of(ringing_lines, voice + "'CC -> LINE[20] RING']}"),
                    Contains("there is no block 'LINE[20]'"));
  CHECK(failures_of(ringing_lines, "{decide: {call.class: video}, outcome: busy}").empty());
}

TEST_CASE("a scenario injects a signal into one individual") {
  const std::string start =
      "{decide: {call.b: 3, call.class: voice}, inject: [{send: RING, from: CC, at: 0.5s, with: {class: "
      "voice}, to: ";
  CHECK(failures_of(ringing_lines, start + "'LINE[3]'}], expect: [..., 'LINE[3] -> CC BUSY', ...]}").empty());
  CHECK_THROWS_WITH(failures_of(ringing_lines, start + "LINE}]}"), Contains("say which"));
}

TEST_CASE("exploration finds what happens only when two calls meet on one line") {
  const std::vector<std::string> small{"blocks.LINE.count=3"};
  const telsim::Exploration right = telsim::explore(telsim::parse_spec(ringing_lines, small), {.calls = 2});
  CHECK(right.faults.empty());
  CHECK(right.bounds.empty());
  CHECK(right.unreached_transitions.empty());

  // Among ten million lines too, where the search tries only a few of them and says so.
  for (const char* count : {"blocks.LINE.count=3", "blocks.LINE.count=1e7"}) {
    const telsim::Spec faulty = telsim::parse_spec(ringing_lines, {count, "answers_busy=false"});
    CHECK(telsim::explore(faulty).faults.empty());
    const telsim::Exploration found = telsim::explore(faulty, {.calls = 2});
    REQUIRE(!found.faults.empty());
    CHECK_THAT(found.faults.front().text, Contains("RING reaches LINE["));
    CHECK(found.bounds.empty() == (count == small.front()));
  }
}

TEST_CASE("explored calls preempt each other however large the pool, and one call alone is called a bound") {
  const telsim::Exploration alone = telsim::explore(telsim::parse_spec(preempting_calls, {"stops=false"}));
  CHECK(alone.faults.empty());
  REQUIRE(alone.bounds.size() == 1);
  CHECK_THAT(alone.bounds.front(), Contains("--calls 2"));

  const telsim::Exploration right = telsim::explore(telsim::parse_spec(preempting_calls), {.calls = 2});
  CHECK(right.faults.empty());
  CHECK(right.outcomes == std::vector<std::string>{"blocked", "completed", "cut"});
  const telsim::Exploration faulty =
      telsim::explore(telsim::parse_spec(preempting_calls, {"stops=false"}), {.calls = 2});
  REQUIRE(faulty.faults.size() == 1);
  CHECK_THAT(faulty.faults.front().text, Contains("has not been preempted"));
}

TEST_CASE("exploration keeps the order of an ordered link, and only of that") {
  const std::string spec = R"(
ports: {out: A, in: A}
links: {L: {connect: {out: in}, delay: exponential(1ms), ordered: true}}
traffic: {calls: {rate: 1/s, send: GO, to: A}}
blocks:
  A:
    states:
      idle: {GO: {do: [{send: ONE, to: out}, {send: TWO, to: out}, {outcome: done}]}, ONE: {next: half}}
      half: {TWO: {next: idle}}
)";
  CHECK(telsim::explore(telsim::parse_spec(spec)).faults.empty());
  CHECK(!telsim::explore(telsim::parse_spec(spec, {"links.L.ordered=false"})).faults.empty());
}

TEST_CASE("a chart draws only the individuals that take part, and shows named values by name") {
  const support::TempFolder folder;
  const std::string path = folder.write("lines.yaml", ringing_lines);
  const std::vector<std::string> trace{"trace", path, "--set", "call.b=17", "--set", "mix.voice=0"};
  const std::string ladder = support::telsim_command(trace).out;
  CHECK_THAT(ladder, Contains("LINE[17]") && Contains("class: video") && !Contains("LINE[0]"));

  for (const auto& [block, is_shown] : {std::pair{"LINE", true}, {"LINE[17]", true}, {"LINE[2]", false}}) {
    std::vector<std::string> filtered = trace;
    filtered.insert(filtered.end(), {"--block", block, "--format", "jsonl"});
    CHECK((support::telsim_command(filtered).out.find("RING") != std::string::npos) == is_shown);
  }
  CHECK_THAT(support::telsim_command({"diagram", path, "--format", "dot"}).out, Contains("20 individuals"));
}
