// YAML as people write it, and messages that point to the real fault.
#include <support/catch.hpp>
#include <support/specs.hpp>

namespace {

constexpr const char* one_block = "blocks: {X: {states: {idle: {GO: {do: [{outcome: done}]}}}}}\n";

support::Outcome checked(const std::string& text) {
  const support::TempFolder folder;
  return support::telsim_command({"check", folder.write("spec.yaml", text), "--strict"});
}

}  // namespace

TEST_CASE("anchors under x- keys, tabs that indent nothing, and JSON with tabs are read") {
  const std::string source = "traffic: {t: {at: [0s], send: GO}}\n";
  CHECK(checked("x-end: &end {do: [{outcome: done}]}\nblocks: {X: {states: {idle: {GO: *end}}}}\n" + source)
            .status == 0);
  CHECK(checked("\t\n\t# A comment.\n" + source + "\t\n" + one_block).status == 0);
  CHECK(
      checked("{\n\t\"traffic\": {\"t\": {\"at\": [\"0s\"], \"send\": \"GO\"}},\n\t\"blocks\": {\n"
              "\t\t\"X\": {\"states\": {\"idle\": {\"GO\": {\"do\": [{\"outcome\": \"done\"}]}}}}\n\t}\n}\n")
          .status == 0);
  CHECK_THAT(checked("traffic:\n\tt: {at: [0s], send: GO}\n").err,
             Catch::Contains("a tab in the indentation"));
}

TEST_CASE("an error names what is unknown, and what there is instead") {
  const std::string block = one_block;
  CHECK_THAT(checked("params: {a: expo(b)}\n" + block).err, Catch::Contains("no function or table 'expo'"));
  CHECK_THAT(checked("pools: {P: 1}\ncall: {a: P.nonsense}\n" + block).err,
             Catch::Contains("P has free, busy, queue"));
  CHECK_THAT(checked("blocks: !include more.yaml\n").err, Catch::Contains("write `include: [FILE]`"));
}

TEST_CASE("an interval that follows the time or the load gets a warning") {
  const auto with_interval = [](const std::string& every) {
    return checked("processors: {CP: {kind: central}}\ntraffic: {t: {every: " + every + ", send: GO}}\n" +
                   one_block);
  };
  CHECK_THAT(with_interval("1s + now / 10").err,
             Catch::Contains("[stale-interval]") && Catch::Contains("`profile`"));
  CHECK_THAT(with_interval("1s + CP.queue * 1s").err, Catch::Contains("[stale-interval]"));
  CHECK(with_interval("exponential(1s)").status == 0);
}
