#include <support/catch.hpp>
#include <support/specs.hpp>

using support::telsim_command;

namespace {

// Every call takes 15.19 ms, which is not exact as a double in seconds.
const std::string timed = R"(
params: {limit: 15.19ms}
traffic: {calls: {at: [0s, 1s], send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{send: END, after: 15.19ms}]}, END: {do: [{outcome: done}]}}}}}
measures: {setup: {from: GO, to: END}, never: {from: END, to: GO}}
require: [setup.mean <= limit, outcome.done.share == 100%]
)";

}  // namespace

TEST_CASE("run judges the requirements, and its status says so") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed);
  const support::Outcome passed = telsim_command({"run", spec});
  CHECK(passed.status == 0);
  CHECK_THAT(passed.out, Contains("PASS") && Contains("15.19 ms") && !Contains("\x1b"));
  const support::Outcome failed = telsim_command({"run", spec, "--set", "limit=15ms"});
  CHECK(failed.status == 1);
  CHECK_THAT(failed.out, Contains("FAIL") && Contains("missed  setup.mean <= limit"));
  const support::Outcome unseen = telsim_command({"run", spec, "--set", "require.0=not never.mean > 1s"});
  CHECK(unseen.status == 1);
  CHECK_THAT(unseen.out, Contains("never observed"));
}

TEST_CASE("the JSON has a mean and an interval for each metric, and null for what is unknown") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed);
  CHECK_THAT(telsim_command({"run", spec, "--json"}).out,
             Contains("\"format\": 1") && Contains(R"("setup.mean": {"mean": 0.01519, "ci95": null})") &&
                 Contains(R"("never.mean": {"mean": null, "ci95": null})"));
  CHECK_THAT(telsim_command({"run", spec, "--json", "--replications", "3"}).out,
             Contains(R"("calls.started": {"mean": 2, "ci95": 0})"));
}

TEST_CASE("an interval is Student's, over the replications") {
  const telsim::Spec spec = telsim::parse_spec(timed);
  telsim::detail::Summary summary{spec};
  for (const double value : {1.0, 2.0, 3.0, 6.0}) {
    summary.add({.metrics = std::vector<double>(spec.metric_names().size(), value)});
  }
  // The variance is 14/3, and t with three degrees of freedom is 3.182446.
  CHECK(summary.metric("calls.started").mean == 3);
  CHECK(summary.metric("calls.started").ci95 == Approx(3.182446 * std::sqrt(14.0 / 3) / 2));
}

TEST_CASE("bad usage has status 2, and says what would be right") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed);
  using Arguments = std::vector<std::string>;
  for (const auto& [arguments, remedy] : std::vector<std::pair<Arguments, std::string>>{
           {{}, "Usage"},
           {{"rnu", spec}, "did you mean 'run'"},
           {{"run"}, "SPEC"},
           {{"run", spec, "--jsno"}, "did you mean '--json'"},
           {{"run", spec, spec}, "not expected"},
           {{"run", folder.path("gone.yaml")}, "gone.yaml"},
           {{"run", spec, "--duration", "5"}, "as in 5ms"},
           {{"run", spec, "--replications", "0"}, "at least 1"},
           {{spec}, "telsim run " + spec},
           {{"run", spec, "limit=1s"}, "write --set limit=1s"},
           {{"run", spec, "--set", "limit", "1s"}, "write --set limit=1s"},
           {{"run", folder.path("a")}, "did you mean '" + spec},
           {{"run", spec, "--out", folder.path("a.csv")}, "names a folder"},
           {{"sweep", spec, "--vary", "limit=3s-1s"}, "as in 3s..1s"},
           {{"sweep", spec, "--vary", "limt=1s,2s"}, "--vary limt:"},
           {{"trace", spec, "-o", folder.path("a.png")}, ".svg"},
           {{"diagram", spec, "-o", folder.path("a.svg")}, "dot -Tsvg"},
           {{"run", spec, "--set", "require.0=setup < 1s"}, "choose from setup.count, setup.mean"},
           {{"gen", spec}, "-o"},
           {{"build", spec, "-o", spec}, "overwritten"}}) {
    const support::Outcome outcome = telsim_command(arguments);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, Contains(remedy));
  }
}

TEST_CASE("help has examples, and there is a version") {
  CHECK_THAT(telsim_command({"run", "--help"}).out, Contains("Examples:") && Contains("--set NAME=VALUE"));
  CHECK_THAT(telsim_command({"--version"}).out, Contains("telsim 0."));
  CHECK(telsim_command({"help", "run"}).out == telsim_command({"run", "--help"}).out);
  CHECK(telsim_command({"version"}).out == telsim_command({"-V"}).out);
}

TEST_CASE("a file's ending chooses the format, unless --format does") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed);
  telsim_command({"trace", spec, "-o", folder.path("call.SVG")});
  CHECK(folder.read("call.SVG").starts_with("<svg"));
  telsim_command({"diagram", spec, "-o", folder.path("blocks.mmd")});
  CHECK(folder.read("blocks.mmd").starts_with("flowchart"));
  telsim_command({"trace", spec, "-o", folder.path("call.svg"), "--format", "jsonl"});
  CHECK(folder.read("call.svg").starts_with("{"));
}

TEST_CASE("--set takes a pool's name, as --vary does") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed + "pools: {trunks: 3}");
  CHECK_THAT(telsim_command({"run", spec, "--set", "trunks=7"}).out, Contains("trunks (7)"));
}

TEST_CASE("--metric takes a list") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed);
  CHECK(telsim_command({"sweep", spec, "--vary", "limit=1s", "--metric", "setup.max,calls.started"})
            .out.starts_with("limit,setup.max,setup.max.ci95,calls.started,"));
}

TEST_CASE("a loaded trace has the warm-up that run finds") {
  // A call comes each second and lasts 20.5 s, so the population is steady from 21 s on.
  const std::string filling = R"(
traffic: {calls: {every: 1s, send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{send: END, after: 20.5s}]}, END: {do: [{outcome: done}]}}}}}
run: {warmup: auto, duration: 100s}
)";
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", filling);
  CHECK_THAT(telsim_command({"trace", spec, "--all", "--format", "jsonl"}).out,
             Contains(R"({"time": 115, )") && !Contains(R"({"time": 125, )"));
}

TEST_CASE("output that cannot be written is an error") {
  const support::TempFolder folder;
  const std::string spec = folder.write("a.yaml", timed);
  std::ofstream full{"/dev/full"};
  std::ostringstream err;
  const std::array<const char*, 3> argv{"telsim", "run", spec.c_str()};
  CHECK(telsim::run_command_line(3, argv.data(), {.out = &full, .err = &err}) == 2);
  CHECK_THAT(err.str(), Contains("cannot write"));
}
