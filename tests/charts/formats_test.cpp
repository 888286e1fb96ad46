// What charts and diagrams look like. tools/check-charts has other programs read them.
#include <charts/helpers.hpp>
#include <telsim/charts/draw.hpp>
#include <telsim/charts/row_chart.hpp>
#include <telsim/io/letters.hpp>

using namespace charts;
using namespace telsim;
using detail::ChartFormat;

namespace {

std::string chart_of_two_calls(ChartFormat format) {
  return detail::draw_call(parse_spec(two_calls), "calls", format);
}

/// Shows a chart `count` signals, each from "hub" to the next of `parties`.
void feed(detail::Chart& chart, std::size_t count, std::size_t parties) {
  for (std::size_t i = 0; i < count; ++i) {
    // The chart must not keep a view of this.
    const std::string to = "n" + std::to_string(i * parties / count);
    chart.observe({.time = static_cast<Nanoseconds>(i) * 1000,
                   .call = i + 1,
                   .name = "PING",
                   .from = "hub",
                   .to = to,
                   .message = static_cast<std::uint32_t>(i + 1)});
  }
}

}  // namespace

TEST_CASE("the ladder") {
  CHECK(chart_of_two_calls(ChartFormat::text) ==
        "time (s)  signal  calls  X  Y RP   [new state]\n"
        "0.000000  START   calls─>X  │ │    [busy]  start guard 1s\n"
        "0.002000  JOB       │    X╌╌╌>RP\n"
        "0.007000  DONE      │    X<╌╌╌RP   [idle]  stop guard\n"
        "0.011000  LATER     │    X─>Y │    outcome early\n"
        "0.012000  call 1 ends after 12ms: early\n");
}

TEST_CASE("the local call's ladder fits 110 columns, and has every message in order") {
  const std::string ladder = support::telsim_command({"trace", local_exchange}).out;
  CHECK_THAT(ladder, Contains("│") && Contains(": completed") && !Contains("measure_load"));
  for (const std::string& line : lines_with(ladder)) {
    CHECK(detail::display_width(line) <= 110);
  }
  const std::string events = support::telsim_command({"trace", local_exchange, "--format", "jsonl"}).out;
  const Lines signals = lines_with(events, R"("kind": "signal")");
  REQUIRE(signals.size() > 40);
  std::size_t position = 0;
  for (const std::string& line : signals) {
    const std::size_t start = line.find(R"("name": ")") + 9;
    position = ladder.find("  " + line.substr(start, line.find('"', start) - start) + " ", position + 1);
    REQUIRE(position != std::string::npos);
  }
}

TEST_CASE("each chart language has signals, RP jobs, states, timers and times") {
  CHECK_THAT(chart_of_two_calls(ChartFormat::mermaid),
             Contains("participant p1 as X\n") && Contains("p0->>p1: START (0.000000s)\n") &&
                 Contains("p1-->>p3: JOB (0.002000s)\n") &&
                 Contains("Note right of p1: start guard 1s\n  Note over p1: busy\n"));
  CHECK_THAT(
      chart_of_two_calls(ChartFormat::plantuml),
      Contains("p3 --> p1 : DONE (0.007000s)\nrnote right of p1 : stop guard\nhnote over p1 : idle\n"));
  CHECK_THAT(chart_of_two_calls(ChartFormat::mscgen),
             Contains("p1 => p2 [label=\"LATER (0.011000s)\"];") && Contains("p1 abox p1 [label=\"busy\"];"));
  CHECK_THAT(chart_of_two_calls(ChartFormat::z120),
             Contains("calls: out START,1 to X;\n  X: in START,1 from calls comment '0.000000s';\n") &&
                 Contains("X: starttimer guard") && Contains("X: condition busy;") &&
                 Contains("X: stoptimer guard") && Contains("RP: endinstance;\nendmsc;"));
  CHECK_THAT(chart_of_two_calls(ChartFormat::svg), Contains(">JOB</text>") && Contains(">busy</text>") &&
                                                       Contains(">start guard 1s</text>") &&
                                                       Contains(">0.011000</text>") && !Contains(" id="));
}

TEST_CASE("JSON lines have exact times, and null for no call") {
  const TraceEvent event{.kind = TraceEvent::Kind::cp_job,
                         .time = 31'536'000'000'000'001,
                         .name = "a\"b",
                         .from = "X",
                         .to = "CP",
                         .detail = "JBA",
                         .duration = 1500};
  CHECK(
      detail::draw_chart({event, {.kind = TraceEvent::Kind::sent}}, ChartFormat::jsonl) ==
      R"({"time": 31536000.000000001, "call": null, "kind": "cp_job", "name": "a\"b", "from": "X", "to": "CP", )"
      "\"detail\": \"JBA\", \"duration\": 0.0000015}\n");
}

TEST_CASE("a Chrome trace has a track for each buffer, and splits an interrupted job") {
  const std::string out = trace(R"(
processors: {CP: {kind: central, instruction_time: 1ms}, RP: {kind: regional, delay: 1ms}}
signals: {WORK: {buffer: JBC}}
traffic: {slow: {at: [0s], send: WORK}, fast: {at: [3ms], send: PING}}
blocks: {X: {states: {idle: {WORK: {cp: 10, do: [{rp: ONE}, {rp: TWO}, {outcome: done}]}, PING: {cp: 2, do: [{outcome: done}]}}}}}
)",
                                {"--all", "--format", "chrome"})
                              .out;
  CHECK_THAT(out, Contains(R"("pid": 2, "name": "process_name", "args": {"name": "CP"})") &&
                      Contains(R"("pid": 2, "tid": 3, "name": "thread_name", "args": {"name": "JBC"})") &&
                      Contains(R"("pid": 2, "tid": 4, "name": "thread_name", "args": {"name": "JBB"})"));
  CHECK_THAT(out, Contains(R"("ts": 0, "dur": 3000, "pid": 2, "tid": 3)") &&
                      Contains(R"("ts": 3000, "dur": 2000, "pid": 2, "tid": 4)") &&
                      Contains(R"("ts": 5000, "dur": 7000, "pid": 2, "tid": 3)"));
  // Jobs that run at once must not share a track.
  CHECK_THAT(out, Contains(R"("ts": 12000, "dur": 1000, "pid": 5, "tid": 6)") &&
                      Contains(R"("ts": 12000, "dur": 1000, "pid": 5, "tid": 7)"));
  CHECK(lines_with(out, R"("ph": "b")").size() == 2);
  CHECK(lines_with(out, R"("ph": "e")").size() == 2);
}

TEST_CASE("a lost message does not arrive") {
  const TraceEvent lost{.kind = TraceEvent::Kind::lost,
                        .call = 1,
                        .name = "IAM",
                        .from = "A",
                        .to = "B",
                        .detail = "AB",
                        .message = 1};
  CHECK_THAT(words(detail::draw_chart({lost}, ChartFormat::text)), Contains("IAM A─×B lost on AB"));
  CHECK_THAT(detail::draw_chart({lost}, ChartFormat::z120),
             Contains("out IAM,1 to lost B") && !Contains(": in "));
}

TEST_CASE("a long trace is written as it goes, and takes new lifelines") {
  const std::size_t count = detail::rows_held + 100;
  std::ostringstream out;
  const auto chart = detail::make_chart(ChartFormat::mermaid, out);
  feed(*chart, count, 1000);
  CHECK(lines_with(out.str(), "PING").size() == 100);
  chart->finish("");
  const std::string text = out.str();
  CHECK(lines_with(text, "PING").size() == count);
  CHECK(text.find("participant p1000 as n999\n") < text.find("p0->>p1000:"));
}

TEST_CASE("a ladder with too many lifelines becomes a list") {
  std::ostringstream out;
  const auto chart = detail::make_chart(ChartFormat::text, out);
  feed(*chart, 200, 200);
  chart->finish("");
  CHECK(words(lines_with(out.str()).back()) == "0.000199 200 PING hub ─> n199");
}

TEST_CASE("a chart that is laid out whole says what it has no room for") {
  std::ostringstream out;
  const auto chart = detail::make_chart(ChartFormat::mscgen, out);
  feed(*chart, detail::rows_held + 7, 2);
  chart->finish("");
  CHECK(chart->steps_left_out() == 7);
  CHECK_THAT(out.str(), Contains("7 more steps are left out"));
}

TEST_CASE("odd names stay text") {
  const auto chart = [](const std::string& format) {
    return support::telsim_command({"trace", "tests/charts/odd_names.yaml", "--format", format}).out;
  };
  CHECK_THAT(chart("svg"), Contains(">&lt;b&gt;<") && !Contains("<b>") && Contains("outcome &lt;/svg&gt;"));
  CHECK_THAT(chart("mermaid"), Contains(": a#59;b (") && Contains(": #60;b#62; (") && Contains(": å ("));
  CHECK_THAT(chart("plantuml"),
             Contains("<U+003C>b<U+003E>") && Contains("<U+0022>q<U+0022>") && !Contains("**"));
  CHECK_THAT(chart("mscgen"), Contains(R"("\"q\"")"));
  CHECK_THAT(chart("z120"), Contains("end.: instance comment 'end';") && Contains("a.3Bb,1") &&
                                Contains("'start it''s 1s'"));
  CHECK_THAT(detail::draw_chart({{.name = "a\x1b[2J\nb", .from = "A", .to = "B"}}, ChartFormat::text),
             Contains("a [2J b"));
}

TEST_CASE("the block diagram shows who sends what, replies too") {
  const auto result = command("diagram", R"(
processors: {RP: {kind: regional, delay: 1ms}}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  SERVER: {states: {ready: {ASK: {do: [{send: REPLY, to: sender}, {rp: LOG}]}}}}
  CLIENT: {states: {idle: {GO: {do: [{send: ASK}]}, REPLY: ignore}}}
)",
                              {"--format", "mermaid"});
  CHECK(lines_with(result.out, "|") ==
        Lines{R"(  n0 -->|"GO"| n1)", R"x(  n1 -->|"ASK<br>(REPLY)"| n2)x", R"(  n2 -.->|"LOG"| n3)"});
  CHECK_THAT(result.out, Contains(R"(n0(["calls"]))") && Contains(R"(n3[["RP"]])"));
}

TEST_CASE("a state diagram has an arrow for each way that a transition can end") {
  const std::string spec = R"(
params: {n: 1}
blocks:
  X:
    states:
      idle:
        GO:
          - {when: "min(n, 2) > 1", next: a}
          - {do: [{if: n > 0, then: [{send: YES, to: self}, {next: b}], else: [{send: STAY, to: self}]}]}
      a: {YES: save}
      b: {}
      any: {STOP: {next: idle}}
)";
  const std::string out = command("diagram", spec, {"--block", "X"}).out;
  CHECK_THAT(out, Contains(R"(n1 -> n2 [label=" GO [min(n, 2) > 1] "])") &&
                      Contains(R"(n1 -> n3 [label=" GO / YES "])") &&
                      Contains(R"(n4 -> n1 [label=" STOP "])") && Contains(">GO / STAY<") &&
                      Contains(">save YES<"));
  CHECK_THAT(command("diagram", spec, {"--states", "--format", "mermaid"}).out,
             Contains("[*] --> n1\n") && Contains("n4 --> n1 : STOP\n"));
  const auto unknown = command("diagram", spec, {"--block", "x"});
  CHECK(unknown.status == 2);
  CHECK_THAT(unknown.err, Contains("did you mean 'X'"));
}
