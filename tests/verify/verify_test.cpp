#include <telsim/verify/verify.hpp>

#include <support/catch.hpp>
#include <support/specs.hpp>

namespace {

// GO at 0; then A and B at 1 ms, in that order; OK from the RP at 6 ms.
const std::string design = R"(params: {wait: 5ms}
signals: {POKE: {fields: {n: 0}}}
processors: {CP: {kind: central, instruction_time: 1ms}, RP: {kind: regional, delay: wait}}
pools: {trunks: 1}
traffic: {calls: {rate: 1/s, send: GO}}
blocks:
  X:
    states:
      idle:
        GO:
          cp: 1
          do:
            - {name: rare, if: chance(1e-9), then: [{send: ODD}]}
            - seize: trunks
              then: [{send: A}, {send: B}, {rp: TEST, answer: OK}, {next: busy}]
              else: [{outcome: blocked}]
      busy:
        OK: {do: [{release: trunks}, {outcome: done}], next: idle}
        POKE: {when: signal.n == 2 and sender == Y, do: [{send: ODD}]}
  Y: {states: {idle: {A: {}, ODD: {}}}}
  Z Z: {states: {idle: {B: {}}}}
)";

telsim::Verification check(const std::string& scenario) {
  const std::string text = design + "scenarios:\n  test: " + scenario + "\n";
  return telsim::verify(
      [&](const std::vector<std::string>& settings) { return telsim::parse_spec(text, settings); });
}

std::string failure(const std::string& scenario) {
  return check(scenario).failures();
}

}  // namespace

TEST_CASE("scenarios that hold pass") {
  for (const char* scenario :
       {"{expect: [calls -> X GO, X -> Y A, X -> Z Z B, RP -> X OK], outcome: done}",
        "{expect: [GO, {any_order: [B, any -> Y A]}, OK]}", "{expect: [..., A, ...]}",
        "{expect: [..., {signal: B, at: 1ms}, {signal: OK, after: 5ms, within: wait}], within: 6ms}",
        "{params: {wait: 1s}, expect: [..., {signal: OK, at: 1001ms}]}",
        "{decide: {X.rare: true}, expect: [GO, ODD, ...]}",
        "{decide: {trunks: fails}, expect: [GO], forbid: [A, unhandled], outcome: blocked}",
        "{inject: [{send: POKE, to: X, from: Y, with: {n: 2}, at: 3ms}], expect: [..., Y -> X POKE, {signal: "
        "ODD, at: 3ms}, OK]}",
        "{inject: [{send: POKE, to: X, on: X -> Y A, after: 1ms}], expect: [..., {signal: POKE, at: 2ms}, "
        "OK]}"}) {
    INFO(scenario);
    CHECK(failure(scenario).empty());
  }
}

TEST_CASE("a mismatch shows the last good step, what came, and all that would have been accepted") {
  CHECK_THAT(failure("{expect: [GO, {any_order: [OK, ODD]}]}"),
             Contains("spec.yaml:23:") && Contains("last good step: calls -> X GO at 0s") &&
                 Contains("then came: X -> Y A at 1ms") && Contains("expected: OK") && Contains("or: ODD"));
  CHECK_THAT(failure("{expect: [GO, A, B]}"),
             Contains("then came: RP -> X OK") && Contains("expected: the end of the call"));
  CHECK_THAT(failure("{expect: [..., OK, A]}"), Contains("then came: the end of the call"));
  CHECK_THAT(failure("{expect: [..., A, OK]}"), Contains("then came: X -> Z Z B"));
  CHECK_THAT(failure("{expect: [GO, B, A, OK]}"), Contains("expected: B"));
  CHECK_THAT(failure("{expect: [..., {signal: OK, by: 5ms}]}"),
             Contains("OK at 6ms") && Contains("expected: OK by 5ms"));
  CHECK_THAT(failure("{expect: [..., B, {signal: OK, within: 4ms}]}"), Contains("OK within 4ms"));
}

TEST_CASE("every other demand can fail") {
  CHECK_THAT(failure("{outcome: blocked}"), Contains("the outcome is done, not blocked"));
  CHECK_THAT(failure("{forbid: [X -> Y A]}"), Contains("forbidden"));
  CHECK_THAT(failure("{within: 5ms}"), Contains("ends only at 6ms"));
  CHECK_THAT(failure("{inject: [{send: POKE, to: X, at: 2ms}], forbid: [unhandled]}"),
             Contains("unhandled in state busy"));
  CHECK_THAT(failure("{params: {blocks.X.states.busy.OK.next: busy}}"), Contains("stalls"));
  CHECK_THAT(failure("{decide: {trunks: [succeeds, fails]}}"), Contains("only 1 of these 2"));
  CHECK_THAT(failure("{inject: [{send: POKE, to: X, on: ODD}]}"), Contains("never came"));
}

TEST_CASE("a scenario's names are checked when it is read") {
  CHECK_THROWS_WITH(check("{expect: [cals -> X GO]}"), Contains("did you mean 'calls'"));
  CHECK_THROWS_WITH(check("{expect: [X -> Y POEK]}"), Contains("did you mean 'POKE'"));
  CHECK_THROWS_WITH(check("{decide: {X.rar: true}}"), Contains("did you mean 'X.rare'"));
  CHECK_THROWS_WITH(check("{decide: {trunks: fail}}"), Contains("did you mean 'fails'"));
  CHECK_THROWS_WITH(check("{outcome: dome}"), Contains("did you mean 'done'"));
  CHECK_THROWS_WITH(check("{params: {wiat: 1s}}"),
                    Contains("spec.yaml:23:") && Contains("did you mean 'wait'"));
}

TEST_CASE("coverage names the lines of the transitions that no scenario took") {
  const telsim::Verification verification = check("{}");
  CHECK(verification.transitions == 6);
  CHECK(verification.uncovered ==
        std::vector<std::string>{"spec.yaml:19: X, busy + POKE", "spec.yaml:20: Y, idle + ODD"});
}

TEST_CASE("a recorded scenario passes, survives a swap of independent signals, and catches a real change") {
  const support::TempFolder folder;
  const std::string spec = folder.write("spec.yaml", design);
  const std::string saved = folder.path("saved.yaml");
  REQUIRE(support::telsim_command({"verify", spec, "--record", "--scenario", "a: <b>", "-o", saved}).status ==
          0);
  CHECK(support::telsim_command({"verify", spec, saved}).status == 0);
  const std::string then = "blocks.X.states.idle.GO.do.1.then.";
  CHECK(
      support::telsim_command({"verify", spec, saved, "--set", then + "0.send=B", "--set", then + "1.send=A"})
          .status == 0);
  CHECK(support::telsim_command(
            {"verify", spec, saved, "--set", then + "0.send=ODD", "--junit", folder.path("j.xml")})
            .status == 1);
  CHECK_THAT(folder.read("j.xml"), Contains("failures=\"1\"") && Contains("name=\"a: &lt;b&gt;\""));
  CHECK(support::telsim_command({"verify", spec, "--record", "-o", spec}).status == 2);
  CHECK(folder.read("spec.yaml") == design);
}

TEST_CASE("the JUnit XML has a failure whenever verify fails") {
  const support::TempFolder folder;
  const std::string spec = folder.write("spec.yaml", design + "scenarios: {test: {outcome: done}}\n");
  const auto status = [&](std::vector<std::string> words) {
    words.insert(words.end(), {"--junit", folder.path("j.xml")});
    return support::telsim_command(words).status;
  };
  CHECK(status({"verify", spec, "--strict"}) == 1);
  CHECK_THAT(folder.read("j.xml"), Contains(R"(tests="2" failures="1")") &&
                                       Contains("<failure message=\"no scenario takes 2 of the 6") &&
                                       Contains("spec.yaml:19: X, busy + POKE"));
  CHECK_THAT(support::telsim_command({"verify", spec, "--strict"}).out,
             Contains("FAIL  no scenario takes 2"));
  CHECK(status({"verify", "specs/sip/proxy.yaml", "--strict"}) == 0);
  CHECK_THAT(folder.read("j.xml"), Contains("every transition is covered") && !Contains("<failure"));
  CHECK(status({"verify", spec}) == 0);
  CHECK_THAT(folder.read("j.xml"), Contains(R"(tests="1" failures="0")"));

  // That pass must not outlast a spec that cannot be read, but no other kind of file is replaced.
  CHECK(status({"verify", spec, "--set", "wiat=1s"}) == 2);
  CHECK_THAT(folder.read("j.xml"), Contains(R"(tests="1" failures="1")") && Contains("did you mean"));
  folder.write("j.xml", design);
  CHECK(status({"verify", spec, "--set", "wiat=1s"}) == 2);
  CHECK(folder.read("j.xml") == design);
}

TEST_CASE("the local exchange has a scenario for every outcome and every transition") {
  const telsim::Verification verification = telsim::verify("specs/axe/local_exchange.yaml");
  CHECK(verification.failures().empty());
  CHECK(verification.uncovered.empty());
}
