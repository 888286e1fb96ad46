// Which run `trace` makes, which calls and events it picks, and how it ends.
#include <set>

#include <charts/helpers.hpp>
#include <telsim/charts/selection.hpp>
#include <telsim/model/model.hpp>

using namespace charts;

namespace {

/// The values of one member, in the JSON lines of all of `two_calls` with these options.
std::set<std::string> values_of(const std::string& member, Lines options) {
  options.insert(options.end(), {"--all", "--format", "jsonl"});
  std::set<std::string> values;
  for (const std::string& line : lines_with(trace(two_calls, options).out)) {
    const std::size_t start = line.find('"' + member + "\": ") + member.size() + 4;
    std::string value = line.substr(start, line.find_first_of(",}", start) - start);
    std::erase(value, '"');
    values.insert(value);
  }
  return values;
}

const std::string stalling = R"(
traffic: {calls: {at: [0s, 1s, 2s], send: GO}}
blocks:
  X:
    states:
      idle:
        GO: [{when: now == 1s or now == 0s and first, next: stuck}, {do: [{outcome: done}]}]
      stuck:
params: {first: false}
)";

}  // namespace

TEST_CASE("one call comes from the first source, or from the one named") {
  CHECK_THAT(trace(two_calls).out,
             Contains("one call from calls") && Contains("call 1 ends after 12ms: early"));
  CHECK_THAT(trace(two_calls, {"--traffic", "direct"}).out,
             Contains("call 1 ends after 1ms") && !Contains("START"));
}

TEST_CASE("the trace stops when its call ends, whatever goes on") {
  const auto result = trace(R"(
traffic: {calls: {rate: 1/s, send: GO}}
blocks:
  CLOCK:
    scope: shared
    init: [{spawn: OTHER}]
    periodic: {tick: 1s}
    timers: {gap: 2s}
    states: {ready: {tick: {}, gap: {}, ASK: {do: [{start: gap}]}}}
  X:
    states:
      idle:
        OTHER: {do: [{outcome: other}]}
        GO: {do: [{send: ASK}, {send: END, after: 10s}, {spawn: AGAIN}]}
        AGAIN: {do: [{send: AGAIN, after: 3s}]}
        END: {do: [{outcome: done}]}
)");
  CHECK(result.status == 0);
  CHECK_THAT(lines_with(result.out).back(), Contains("ends after 10s: done"));
  CHECK(lines_with(result.out, "AGAIN").size() == 4);
  CHECK_THAT(words(result.out), !Contains("tick") && Contains("2.000000 gap CLOCK*"));
}

TEST_CASE("a call that cannot end, or does not, is an error") {
  const auto queued = trace(R"(
pools: {lines: 0}
traffic: {calls: {at: [0s], send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{seize: lines, wait: GOT}]}}}}}
)");
  CHECK(queued.status == 1);
  CHECK_THAT(queued.err, Contains("cannot end") && Contains("X queued for lines"));

  const auto endless = trace(R"(
traffic: {calls: {at: [0s], send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{send: GO, after: 1s}]}}}}}
)",
                             {"--to", "2s"});
  CHECK(endless.status == 1);
  CHECK_THAT(endless.err, Contains("has not ended") && Contains("GO reached X"));
}

TEST_CASE("a stall gives status 1, with the block, state and signal") {
  const auto result = trace(stalling, {"--set", "first=true"});
  CHECK(result.status == 1);
  CHECK_THAT(result.err, Contains("block X") && Contains("left in stuck") && Contains("signal GO"));
  CHECK(trace(stalling).status == 0);
  CHECK(trace(stalling, {"--all"}).status == 1);
  CHECK(trace(stalling, {"--call", "3"}).status == 0);
}

TEST_CASE("a run-time error leaves a whole chart of what came before") {
  const support::TempFolder folder;
  const std::string fault = "blocks.Y.states.ready.LATER.cp=1/floor(now/1h)";
  for (const auto& [format, last_line] :
       std::vector<std::pair<std::string, std::string>>{{"svg", "</svg>"},
                                                        {"plantuml", "@enduml"},
                                                        {"mscgen", "}"},
                                                        {"z120", "endmsc;"},
                                                        {"chrome", "]}"}}) {
    const auto result = trace(two_calls, {"--set", fault, "--format", format, "-o", folder.path(format)});
    CHECK(result.status == 1);
    CHECK(result.out.empty());
    CHECK_THAT(result.err, Contains("division by zero"));
    CHECK_THAT(folder.read(format), Contains("DONE") && Contains("division by zero"));
    CHECK(lines_with(folder.read(format)).back() == last_line);
  }
}

TEST_CASE("each filter filters") {
  using Values = std::set<std::string>;
  CHECK(values_of("call", {}) == Values{"1", "2"});
  CHECK(values_of("call", {"--call", "2"}) == Values{"2"});
  CHECK(values_of("call", {"--call", "1,2"}) == Values{"1", "2"});
  CHECK(values_of("call", {"--outcome", "early"}) == Values{"1"});
  CHECK(values_of("call", {"--outcome", "early", "--call", "2"}).empty());
  CHECK(values_of("call", {"--slowest", "1"}) == Values{"2"});
  CHECK(values_of("call", {"--slowest", "1", "--to", "14ms"}) == Values{"1"});
  CHECK(values_of("call", {"--slowest", "1", "--outcome", "early"}) == Values{"1"});
  CHECK(values_of("name", {"--signal", "JOB", "--signal", "guard"}) == Values{"JOB", "guard"});
  CHECK(values_of("name", {"--block", "Y"}) == Values{"LATER", "early", "late"});
  CHECK(values_of("name", {"--block", "RP"}) == Values{"JOB", "DONE"});
  CHECK(values_of("time", {"--from", "4ms", "--to", "8ms"}) == Values{"0.004", "0.007", "0.008"});
}

TEST_CASE("filters apply to every format") {
  const std::string format =
      GENERATE("text", "jsonl", "svg", "mermaid", "plantuml", "mscgen", "z120", "chrome");
  CAPTURE(format);
  const auto shown = [&](const std::string& option, const std::string& value) {
    return trace(two_calls, {"--all", "--format", format, option, value}).out;
  };
  CHECK_THAT(shown("--block", "Y"), Contains("LATER") && !Contains("START"));
  CHECK_THAT(shown("--signal", "DONE"), Contains("DONE") && !Contains("LATER"));
  CHECK_THAT(shown("--from", "14ms"), Contains("LATER") && !Contains("DONE"));
  CHECK_THAT(shown("--to", "3ms"), Contains("START") && !Contains("DONE"));
  CHECK_THAT(shown("--outcome", "late"), Contains("late") && !Contains("early"));
}

TEST_CASE("what a filter cannot mean is refused") {
  const auto [options, message] = GENERATE(table<Lines, std::string>({
      {{"--signal", "STRAT"}, "did you mean 'START'"},
      {{"--block", "RPP"}, "did you mean 'RP'"},
      {{"--outcome", "erly"}, "did you mean 'early'"},
      {{"--traffic", "call"}, "did you mean 'calls'"},
      {{"--format", "mermiad"}, "did you mean 'mermaid'"},
      {{"--slowest", "1", "--by", "after_anser"}, "did you mean 'after_answer'"},
      {{"--by", "after_answer"}, "add --slowest"},
      {{"--call", "1,x"}, "whole number"},
      {{"--from", "5"}, "duration"},
      {{"--from", "2s", "--to", "1s"}, "swap"},
      {{"--all", "--traffic", "calls"}, "does not go with"},
      {{"--stalled", "--outcome", "late"}, "give one"},
  }));
  const auto result = trace(two_calls, options);
  CHECK(result.status == 2);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, Contains(message));
}

TEST_CASE("an empty selection says so") {
  CHECK_THAT(trace(two_calls, {"--call", "9"}).err, Contains("nothing in this run matches"));
  CHECK(trace(two_calls, {"--call", "2"}).err.empty());
}

TEST_CASE("the slowest come first, with each step's delay, waiting and running") {
  const std::string out = trace(two_calls, {"--slowest", "2", "--width", "40"}).out;
  CHECK(lines_with(out, "Call ") == Lines{"Call 2: lasts 16ms", "Call 1: lasts 12ms"});
  CHECK_THAT(words(out), Contains("0.001000 START calls ─> X - 1ms 2ms [busy]") &&
                             Contains("0.004000 JOB X ╌> RP - 3ms 5ms") &&
                             Contains("0.012000 DONE RP ╌> X - - 1ms") &&
                             Contains("0.016000 LATER X ─> Y 3ms - 1ms"));
}

TEST_CASE("time spent interrupted, saved or queued for a device is waiting") {
  const auto result = trace(R"(
processors: {CP: {kind: central, instruction_time: 1ms}}
signals: {WORK: {buffer: JBC}}
pools: {line: 1}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{seize: line, then: [{seize: line, wait: GOT}]}, {send: EARLY}, {send: WORK}, {send: URGENT, after: 3ms}]}
        EARLY: save
        WORK: {cp: 10, do: [{release: line}], next: worked}
      worked:
        EARLY: {cp: 1}
        GOT: {do: [{release: line}, {outcome: done}], next: idle}
  Y: {states: {ready: {URGENT: {cp: 2}}}}
)",
                            {"--split", "--width", "40"});
  CHECK_THAT(words(result.out), Contains("WORK X ─> X - 2ms 10ms") &&
                                    Contains("0.012000 EARLY X - 12ms 1ms taken up") &&
                                    Contains("GOT line ─> X - 13ms -"));
}

TEST_CASE("a timeout's delay counts from the last start of its timer") {
  const auto result = trace(R"(
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    timers: {guard: 5s}
    states:
      idle:
        GO: {do: [{start: guard}, {send: AGAIN, after: 1s}]}
        AGAIN: {do: [{start: guard, after: 2s}]}
        guard: {do: [{outcome: done}]}
)",
                            {"--split"});
  CHECK_THAT(words(result.out), Contains("restart guard 2s") && Contains("3.000000 guard X* 2s - -"));
}

TEST_CASE("--stalled shows the calls that stall, and no others") {
  const auto result = trace(stalling, {"--stalled"});
  CHECK(result.status == 1);
  CHECK(lines_with(result.out, "Call ") == Lines{"Call 2"});
  CHECK_THAT(result.out, Contains("call 2 stalls after GO"));
}

TEST_CASE("the slowest by a measure has the maximum that a run reports") {
  const telsim::Spec spec = telsim::load_spec(local_exchange, {"run.warmup=2s", "run.duration=2s"});
  const telsim::detail::Model& model = spec.model();
  telsim::detail::CallFinder finder{
      model, {.slowest = 1000, .measure = telsim::detail::find_timed_measure(model, "dial_tone")}};
  const telsim::RunResult result = telsim::detail::run_replication(spec, 1, {.observer = &finder});
  finder.finish();
  const auto metric = [&](const std::string& name) {
    return result.metrics.at(telsim::detail::index_named(model.metrics, name));
  };
  REQUIRE(static_cast<double>(finder.ranking().size()) == metric("dial_tone.count"));
  CHECK(static_cast<double>(finder.ranking().front().time) * 1e-9 ==
        Approx(metric("dial_tone.max")).epsilon(1e-12));

  const auto shown = support::telsim_command({"trace", local_exchange, "--warmup", "2s", "--duration", "2s",
                                              "--replication", "2", "--slowest", "1", "--by", "dial_tone"});
  CHECK_THAT(shown.out, Contains("Call " + std::to_string(finder.ranking().front().call) + ": dial_tone"));
}
