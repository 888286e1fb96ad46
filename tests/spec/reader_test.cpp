// Reading specs: values, YAML as people type it, and what the errors say.
#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/model/model.hpp>
#include <telsim/random/stream.hpp>

namespace {

const std::string minimal = "blocks: {X: {states: {idle: {}}}}\n";

std::string error_of(const std::string& text, const std::vector<std::string>& settings = {}) {
  try {
    telsim::parse_spec(text, settings);
  } catch (const telsim::InputError& error) {
    return error.what();
  }
  return "no error";
}

/// In seconds, or per second.
double value_of(const std::string& expression, const std::string& more = "") {
  const telsim::Spec spec = telsim::parse_spec(minimal + "params:\n  v: " + expression + "\n" + more);
  const auto& parameters = spec.model().designs[0].parameters;
  const int index = telsim::detail::index_named(parameters, "v");
  return spec.model().nodes[0].parameters.numbers[index] /
         telsim::detail::report_scale(parameters[index].type);
}

std::string value_error(const std::string& expression) {
  return error_of(minimal + "params:\n  v: " + expression + "\n");
}

/// A spec whose line 7 is this transition.
std::string with_transition(const std::string& transition) {
  return "pools: {trunks: 1}\nblocks:\n  LI:\n    timers: {guard: 1s}\n    states:\n      idle:\n        "
         "OFFHOOK: " +
         transition + "\n";
}

std::string report_of(const std::string& bytes) {
  const support::TempFolder folder;
  const support::Outcome outcome = support::telsim_command({"run", folder.write("a.yaml", bytes), "--json"});
  return outcome.out + outcome.err;
}

}  // namespace

TEST_CASE("values are read as meant") {
  for (const auto& [text, value] : std::vector<std::pair<std::string, double>>{
           {"010", 10},       {"08", 8},     {"1e3", 1000},   {"1_000", 1000},  {"1%", 0.01},
           {"2.5 %", 0.025},  {".5s", 0.5},  {"5 ms", 0.005}, {"5MS", 0.005},   {"50us", 0.00005},
           {"50µs", 0.00005}, {"7ns", 7e-9}, {"1.5min", 90},  {"2h", 7200},     {"1d", 86400},
           {"1e-3s", 0.001},  {"20/s", 20},  {"72000/h", 20}, {"3 / ms", 3000}, {"true", 1},
           {"False", 0},      {"on", 1}}) {
    INFO(text);
    CHECK(value_of(text) == value);
  }
}

TEST_CASE("expressions follow the usual rules, and keep their dimensions") {
  for (const auto& [text, value] :
       std::vector<std::pair<std::string, double>>{{"1 + 2 * 3", 7},
                                                   {"(1 + 2) * 3", 9},
                                                   {"8 / 4 / 2", 1},
                                                   {"2 - 3 - 4", -5},
                                                   {"-2 * -3", 6},
                                                   {"min(3, 1, 2) + max(4, 5)", 6},
                                                   {"abs(-2s)", 2},
                                                   {"floor(2.5) + ceil(2.5)", 5},
                                                   {"mod(-1, 3)", 2},
                                                   {"7 mod 4", 3},
                                                   {"mod(1s, 300ms)", 0.1},
                                                   {"100ms + 200ms == 300ms", 1},
                                                   {"50us == 0.00005s", 1},
                                                   {"not 1 > 2 and 2 != 3", 1},
                                                   {"true or false and false", 1},
                                                   {"20/s * 3min", 3600},
                                                   {"1 / 4ms", 250},
                                                   {"10 / 5/s", 2},
                                                   {"1s / 4ms", 250},
                                                   {"2s * 3s / 1s", 6},
                                                   {"max(0, 2s)", 2},
                                                   {"false and 1 / 0 > 1", 0}}) {
    INFO(text);
    CHECK(value_of(text) == value);
  }
  CHECK(value_of("later * 2", "  later: calls / h\n  calls: 7200\n") == 4);
  CHECK(value_of("call-rate - my å", "  call-rate: 5\n  my å: 2\n") == 3);
  CHECK(value_of("route(1)", "  route: [5s, 6s]\n") == 6);
}

TEST_CASE("random sums and products agree with C++") {
  telsim::Stream random{1, 0, "expressions"};
  const std::function<std::pair<std::string, double>(int)> make =
      [&](int depth) -> std::pair<std::string, double> {
    if (depth == 0) {
      const auto number = random.uniform_int(1, 9);
      return {std::to_string(number), number};
    }
    const auto [a, x] = make(depth - 1);
    const auto [b, y] = make(depth - 1);
    const auto [c, z] = make(0);
    const std::vector<std::pair<std::string, double>> forms{{a + " + " + b + " * " + c, x + y * z},
                                                            {a + " - " + b + " - " + c, x - y - z},
                                                            {a + " * " + b + " / " + c, x * y / z},
                                                            {"-" + a + "+" + b, -x + y}};
    const auto& [text, value] = forms[random.uniform_int(0, 3)];
    return {"(" + text + ")", value};
  };
  for (int i = 0; i < 60; ++i) {
    const auto [text, value] = make(3);
    INFO(text);
    CHECK(value_of(text) == value);
  }
}

TEST_CASE("faulty values say what would be right") {
  for (const auto& [text, remedy] :
       std::vector<std::pair<std::string, std::string>>{{"0,5s", "decimal comma"},
                                                        {"1s + 2", "same kind of unit"},
                                                        {"5m", "is no unit"},
                                                        {"1 = 1", "write `==`"},
                                                        {"(1 + 2", "`)` is missing"},
                                                        {"1 < 2 < 3", "`and`"},
                                                        {"exponential(1s)", "cannot use a random draw"},
                                                        {"now", "fixed before the run"},
                                                        {"v + 1", "depends on itself"},
                                                        {"1 / 0", "division by zero"},
                                                        {"1e999", "out of range"},
                                                        {"flor(2.5)", "did you mean 'floor'"},
                                                        {"floor(2s)", "divide it by a duration"}}) {
    CHECK_THAT(value_error(text), Contains("spec.yaml:3:") && Contains(remedy));
  }
  CHECK_THAT(error_of(minimal + "processors: {RP: {kind: regional, delay: 5}}"), Contains("as in 5ms"));
  CHECK_THAT(error_of(minimal + "pools: {p: 2.5}"), Contains("whole number"));
  CHECK_THAT(error_of(minimal + "pools: {p: -1}"), Contains("at least 0"));
}

TEST_CASE("an error gives the file, line and column, shows the line, and names the nearest right word") {
  CHECK(error_of(with_transition("{next: idel}")) ==
        "spec.yaml:7:25: error: there is no state 'idel'; did you mean 'idle'?\n"
        "    7 |         OFFHOOK: {next: idel}\n"
        "      |                         ^\n"
        "1 error");
  for (const auto& [transition, remedy] : std::vector<std::pair<std::string, std::string>>{
           {"{nxet: idle}", "did you mean 'next'"},
           {"{do: [{sned: A}]}", "did you mean 'send'"},
           {"{do: [{send: OFHOOK}]}", "did you mean 'OFFHOOK'"},
           {"{do: [{send: OFHOOK, to: LI}]}", "did you mean 'OFFHOOK'"},
           {"{do: [{send: OFFHOOK, to: Li}]}", "did you mean 'LI'"},
           {"{do: [{start: gaurd}]}", "did you mean 'guard'"},
           {"{do: [{release: trunk}]}", "did you mean 'trunks'"},
           {"{when: trunk.free > 0}", "did you mean 'trunks.free'"},
           {"{send: A}", "go under `do`"},
           {"{do: [{send: OFFHOOK, stop: guard}]}", "two actions"},
           {"{cp:10}", "space after the colon"},
           {"{do: [{send: OFFHOOK, with: {n: 1}}]}", "has no fields"},
           {"{when: 1}", "compare it"},
           {"busy", "`save` or `ignore`"}}) {
    CHECK_THAT(error_of(with_transition(transition)),
               Contains("spec.yaml:7:") && Contains(remedy) && Contains("\n1 error"));
  }
}

TEST_CASE("all of a file's errors come at once, in order, and one fault gives one") {
  const std::string errors = error_of(R"(params: {a: 5x, b: a * 2}
pools: {p: -1}
trafic: {}
blocks:
  X: {processor: CP, states: {idle: {GO: {cp: b, next: gone}}}}
require: [calls.startd > 0]
run: {duration: 5}
)");
  std::size_t at = 0;
  for (const char* line : {":1:", ":2:", ":3:", ":5:18", ":5:56", ":6:", ":7:", "7 errors"}) {
    at = errors.find(line, at);
    INFO(line << " in " << errors);
    REQUIRE(at != std::string::npos);
  }
}

TEST_CASE("YAML's traps are errors that name the cause") {
  CHECK_THAT(error_of(minimal + "pools:\n  a: 1\n  a: 2\n"),
             Contains("spec.yaml:4:3") && Contains("spec.yaml:3"));
  CHECK_THAT(error_of(with_transition("\n          when: !busy")),
             Contains("write `not busy`") && Contains("1 error"));
  CHECK_THAT(error_of(with_transition("{}\n        *: ignore")), Contains("`any`"));
  CHECK_THAT(error_of(with_transition("{}\n        * : ignore")), Contains("`any`"));
  CHECK_THAT(error_of(with_transition("{}\n        '*': ignore")), Contains("`any`"));
  CHECK_THAT(error_of(with_transition("{next: -}")), Contains("leave `next` out"));
  CHECK_THAT(error_of(with_transition("\n          next: -")), Contains("leave `next` out"));
  CHECK_THAT(error_of(with_transition("{do: [{start: guard, after: 0,5s}]}")), Contains("decimal comma"));
  CHECK_THAT(error_of(with_transition("{do: [{start: guard, after: exponential(0,5s)}]}")),
             Contains("decimal comma"));
  CHECK_THAT(error_of(with_transition("{}") + "traffic: {s: {at: [0,5s], send: OFFHOOK}}"),
             Contains("decimal comma"));
  CHECK_THAT(error_of("blocks:\n\tX: {}\n"), Contains("spec.yaml:2:1") && Contains("a tab"));
  CHECK_THAT(error_of("name:\u00a0x\n" + minimal), Contains("no-break space"));
  CHECK_THAT(error_of("```yaml\n" + minimal), Contains("Markdown"));
  CHECK_THAT(error_of("a: &a [*a]"), Contains("never end"));
  CHECK_THAT(error_of(minimal + "---\n" + minimal), Contains("second YAML document"));
  CHECK_THAT(error_of("telsim: 2\n"), Contains("reads format 1"));
  CHECK_THAT(error_of(""), Contains("nothing to simulate"));
}

TEST_CASE("what is past a limit is refused at once") {
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
  for (int i = 1; i < 12; ++i) {
    const std::string alias = "*a" + std::to_string(i - 1) + ", ";
    bomb += "a" + std::to_string(i) + ": &a" + std::to_string(i) + " [";
    for (int k = 0; k < 10; ++k) {
      bomb += alias;
    }
    bomb += "]\n";
  }
  CHECK_THAT(error_of(bomb), Contains("aliases"));
  CHECK_THAT(error_of("a: " + std::string(5000, '[') + std::string(5000, ']')), Contains("nested more than"));
  CHECK_THAT(value_error(std::string(5000, '(') + "1" + std::string(5000, ')')),
             Contains("more than 200 parts"));
}

TEST_CASE("fewer large calls may be under way, unless the spec says otherwise") {
  std::string large = minimal + "call:\n";
  for (int i = 0; i < 2000; ++i) {
    large += "  v" + std::to_string(i) + ": 0\n";
  }
  CHECK(telsim::parse_spec(minimal).model().run.max_calls == 4'000'000);
  // 2 GiB hold 134,217 times 2,000 doubles, and a call has a little more.
  const std::int64_t most = telsim::parse_spec(large).model().run.max_calls;
  CHECK((most > 130'000 && most <= 134'217));
  CHECK(telsim::parse_spec(large, {"run.max_calls=1e7"}).model().run.max_calls == 10'000'000);
}

TEST_CASE("merges, names that YAML would convert, and commas in flow style are read as meant") {
  const telsim::Spec spec = telsim::parse_spec(R"(
traffic: {calls: {at: [0s], send: On}}
blocks:
  Null:
    states:
      Null:
        On: &base {do: [{send: No, to: Null, after: uniform(2s, 2s)}], next: Off}
      Off:
        No: {<<: *base, do: [{record: {at: max(now, 1s)}}, {outcome: Yes}], next: Null}
)");
  const telsim::detail::Summary summary = support::simulate(spec);
  CHECK(summary.metric("outcome.Yes.count").mean == 1);
  CHECK(summary.metric("at.mean").mean == 2);
}

TEST_CASE("a spec gives the same result however an editor saved it") {
  const std::string text =
      "name: Växjö\ntraffic:\n  s: {at: [5µs], send: GO}\nblocks: {X: {states: {i: {GO: {do: [{outcome: "
      "på}]}}}}}\n";
  std::string windows;
  std::string utf16 = "\xff\xfe";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_wide = static_cast<unsigned char>(text[i]) > 127;
    const char c = is_wide ? static_cast<char>((text[i] << 6) | (text[i + 1] & 63)) : text[i];
    i += is_wide ? 1 : 0;
    windows += c == '\n' ? "\r\n" : std::string{c};
    utf16 += {c, '\0'};
  }
  const std::string clean = report_of(text);
  CHECK_THAT(clean, Contains("outcome.på.count"));
  CHECK(report_of("\xef\xbb\xbf" + text) == clean);
  CHECK(report_of(windows).substr(0, clean.size()) == clean);
  CHECK(report_of(utf16) == clean);
}

TEST_CASE("names that are not Unicode may be garbled, so they get one warning with the line") {
  const support::TempFolder folder;
  const auto warnings_of = [&](const std::string& command, const std::string& bytes) {
    return support::telsim_command({command, folder.write("a.yaml", minimal + bytes)}).err;
  };
  for (const char* command : {"check", "run", "diagram"}) {
    // In Windows-1251 these two bytes are Cyrillic letters.
    const std::string warnings = warnings_of(command, "# \xe4\xe0\nname: \xe4\xe0\n");
    CHECK_THAT(warnings,
               Contains("a.yaml:3: warning:") && Contains("`name: äà`") && Contains("save it as UTF-8"));
    CHECK(std::ranges::count(warnings, '\n') == 1);
  }
  CHECK(warnings_of("run", "params: {t: 5\xb5s}  # \xe4\xe0\n").empty());
  CHECK(warnings_of("run", "name: да\n").empty());
}

TEST_CASE("names that look the same are the same, and paths stay as typed") {
  CHECK(value_of("max(a\u030a, 1) + my\u00a0n", "  \u00e5: 5\n  my n: 2\n") == 7);
  const telsim::Spec spec = telsim::parse_spec(minimal + "outcomes: [\u00e5, a\u030a, \u00e5\u00a0]");
  CHECK(spec.model().outcomes.size() == 1);
  const support::TempFolder folder;
  folder.write("a\u030a.yaml", minimal);
  CHECK_NOTHROW(telsim::load_spec(folder.write("main.yaml", "include: a\u030a.yaml")));
}

TEST_CASE("includes are relative to their file, merge once, and may neither repeat a name nor form a cycle") {
  const support::TempFolder folder;
  const std::string main = folder.write("main.yaml", "include: [sub/a.yaml, sub/b.yaml]\nparams: {n: 1}\n");
  folder.write("sub/a.yaml", "include: b.yaml\npools: {p: n}\n");
  folder.write("sub/b.yaml", minimal);
  CHECK(telsim::load_spec(main).model().pools.size() == 1);
  folder.write("sub/b.yaml", minimal + "params: {n: 2}");
  CHECK_THROWS_WITH(telsim::load_spec(main), Contains("b.yaml:2:10") && Contains("main.yaml:2"));
  folder.write("sub/b.yaml", "include: [../main.yaml]");
  CHECK_THROWS_WITH(telsim::load_spec(main), Contains("includes itself"));
  folder.write("sub/b.yaml", "include: [gone.yaml]");
  CHECK_THROWS_WITH(telsim::load_spec(main), Contains("b.yaml:1:11") && Contains("gone.yaml"));
}

TEST_CASE("a setting changes a parameter or a path, and is checked like the spec") {
  const std::string spec = minimal + "params: {rate: 1/s, twice: 2 * rate}\npools: {trunks: 3}\n";
  const telsim::Spec changed =
      telsim::parse_spec(spec, {"rate=5/s", "pools.trunks=9", "run.seed=18446744073709551615"});
  CHECK(changed.model().nodes[0].parameters.numbers == std::vector<double>{5, 10});
  CHECK(changed.model().pools[0].size == 9);
  CHECK(changed.model().run.seed == UINT64_MAX);
  CHECK_THAT(error_of(spec, {"rat=5/s"}), Contains("did you mean 'rate'"));
  CHECK_THAT(error_of(spec, {"rate=5"}), Contains("--set rate") && Contains("as in 5/s"));
  CHECK_THAT(error_of(spec, {"pools.trunk=5"}), Contains("did you mean 'trunks'"));
  CHECK_THAT(error_of(spec, {"blocks.X.procesor=none"}), Contains("did you mean 'processor'"));
  CHECK_THAT(error_of(spec, {"rate"}), Contains("NAME=VALUE"));
}

TEST_CASE("what cannot be inferred must be named") {
  CHECK_THAT(error_of(minimal + "processors: {A: {kind: central, instruction_time: 1us}, B: {kind: central, "
                                "instruction_time: 1us}}"),
             Contains("several central processors"));
  CHECK_THAT(
      error_of("traffic: {s: {at: [0s], send: GO}}\nblocks: {X: {states: {i: {GO: {}}}}, Y: {type: X}}"),
      Contains("both X and Y"));
  CHECK_THAT(error_of(minimal + "traffic: {s: {at: [0s], rate: 1/s, send: GO, to: X}}"),
             Contains("one way of starting calls"));
  CHECK_THAT(error_of("blocks: {X: {init: [], states: {i: {}}}}"), Contains("scope: shared"));
}

TEST_CASE("a name that is also a unit leaves no rate in doubt") {
  const std::string named = "  h: 120s\n  S: 2s\n";
  CHECK_THROWS_WITH(value_of("3600/h", named), Contains("write 3600/1h for the rate or 3600/(h)"));
  CHECK(value_of("3600/1h", named) == Approx(1));
  CHECK(value_of("3600/(h)", named) == Approx(30));
  CHECK(value_of("1/S", named) == Approx(0.5));
  CHECK(value_of("2h + h", named) == 7320);
}
