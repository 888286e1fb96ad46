// Interpreted and generated models must print the same bytes. These tests run the compiler.
#include <sys/wait.h>

#include <support/catch.hpp>
#include <support/specs.hpp>

#include "random_spec.hpp"

namespace {

using Arguments = std::vector<std::string>;

class Built {
 public:
  explicit Built(std::string spec) : spec_{std::move(spec)} {
    setenv("CXXFLAGS", "-Wall -Wextra -Werror -Wno-missing-field-initializers", 1);
    const support::Outcome built = support::telsim_command({"build", spec_, "-o", folder_.path("my model")});
    INFO(built.err);
    REQUIRE(built.status == 0);
  }

  support::Outcome run(const Arguments& arguments) const {
    std::string command = "'" + folder_.path("my model") + "'";
    for (const std::string& argument : arguments) {
      command += " '" + argument + "'";
    }
    const int status =
        std::system((command + " >" + folder_.path("out") + " 2>" + folder_.path("err")).c_str());
    return {WEXITSTATUS(status), folder_.read("out"), folder_.read("err")};
  }

  /// Returns what both gave.
  support::Outcome compare(Arguments arguments) const {
    const support::Outcome generated = run(arguments);
    arguments.insert(arguments.begin() + 1, spec_);
    support::Outcome interpreted = support::telsim_command(arguments);
    INFO(spec_ << " " << arguments[0] << " " << arguments.back() << "\n"
               << interpreted.err.substr(0, 2000) << generated.err.substr(0, 2000));
    CHECK(generated.status == interpreted.status);
    CHECK((generated.out == interpreted.out));
    CHECK_THAT(generated.err, !Contains("interpreted"));
    if (interpreted.err.find("run-time error") != std::string::npos) {
      CHECK(generated.err == interpreted.err);
    }
    return interpreted;
  }

 private:
  std::string spec_;
  support::TempFolder folder_;
};

void compare_random(unsigned seed) {
  const support::TempFolder folder;
  const Built built{folder.write("random.yaml", random_spec(seed))};
  const support::Outcome clean = built.compare({"run", "--json"});
  INFO(clean.err);
  CHECK(clean.status == 0);
  CHECK(built.compare({"trace", "--all", "--format", "jsonl"}).out.size() > 50000);
  int errors = 0;
  for (const char* other_seed : {"2", "3", "4", "5"}) {
    errors += built.compare({"run", "--json", "--seed", other_seed, "--set", "risk=0.5", "--set", "pace=1ms"})
                  .status;
  }
  CHECK(errors > 0);
}

}  // namespace

TEST_CASE("a random spec with every action gives the same bytes, errors included") {
  compare_random(1);
}

TEST_CASE("more random specs give the same bytes", "[long]") {
  compare_random(GENERATE(2, 3, 4));
}

TEST_CASE("every shipped spec gives the same bytes", "[long]") {
  int compared = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator{"specs"}) {
    std::ostringstream text;
    text << std::ifstream{entry.path()}.rdbuf();
    // Parts of a model have no `run`.
    if (entry.path().extension() == ".yaml" && text.str().find("\nrun:") != std::string::npos) {
      const Built built{entry.path()};
      CHECK(built.compare({"run", "--json", "--replications", "2"}).out.size() > 1000);
      CHECK(built.compare({"trace", "--all", "--warmup", "0s", "--duration", "20s", "--format", "jsonl"})
                .out.size() > 1000);
      ++compared;
    }
  }
  CHECK(compared > 0);
}

TEST_CASE("a generated program takes settings, and interprets only those that change its code") {
  const support::TempFolder folder;
  const Built built{folder.write("a.yaml", R"(
params: {cost: 2}
processors: {CP: {kind: central, instruction_time: 1ms}, HW: {kind: hardware, delay: 1ms}}
traffic: {calls: {at: [0s], send: GO}}
blocks: {X: {states: {idle: {GO: {cp: cost, do: [{outcome: done}]}}}}}
)")};
  CHECK_THAT(built.compare({"run", "--json", "--set", "cost=7"}).out, Contains("\"duration\": 0.007"));
  CHECK_THAT(built.compare({"run", "--json", "--set", "blocks.X.processor=HW"}).out,
             Contains("\"duration\": 0.001"));
  std::filesystem::remove(folder.path("a.yaml"));
  const support::Outcome changed = built.run({"run", "--json", "--set", "blocks.X.states.idle.GO.cp=5"});
  CHECK_THAT(changed.out, Contains("\"duration\": 0.005"));
  CHECK_THAT(changed.err, Contains("interpreted"));
}
