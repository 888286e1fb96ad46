// Stores that another version wrote. Those under stores/0.1 are telsim 0.1's own, with what it printed.
#include "models.hpp"

using namespace study_test;

namespace {

namespace fs = std::filesystem;

class OldStore {
 public:
  explicit OldStore(const std::string& name) : name_{name} {
    fs::copy("tests/study/stores/0.1/" + name, folder.path(name), fs::copy_options::recursive);
  }

  support::Outcome run(std::vector<std::string> options) const {
    options.insert(options.begin(), {"run", path("spec.yaml"), "--json", "--out", path("runs")});
    return support::telsim_command(options);
  }

  std::map<std::string, std::string> files() const {
    std::map<std::string, std::string> all;
    for (const fs::directory_entry& entry : fs::directory_iterator{path("runs")}) {
      all[entry.path().filename()] = read("runs/" + entry.path().filename().string());
    }
    return all;
  }

  std::string path(const std::string& file) const { return folder.path(name_ + "/" + file); }
  std::string read(const std::string& file) const { return folder.read(name_ + "/" + file); }
  void write(const std::string& file, const std::string& text) const {
    folder.write(name_ + "/" + file, text);
  }

 private:
  support::TempFolder folder;
  std::string name_;
};

}  // namespace

TEST_CASE("a store of 0.1 opens whole, and is reported with its version") {
  const OldStore store{"trunks"};
  const auto before = store.files();
  const support::Outcome outcome = store.run({"--every", "10s", "--metric", "calls.started,setup.p95"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("made by telsim 0.1.0") && Contains("format 1"));
  CHECK(store.files() == before);
  const std::string printed = store.read("printed.json");
  for (const char* metric : {"calls.started", "CP.utilization", "trunks.busy.mean"}) {
    CHECK(json_at(outcome.out, {metric, "mean"}) == json_at(printed, {metric, "mean"}));
    CHECK(json_at(outcome.out, {metric, "ci95"}) == json_at(printed, {metric, "ci95"}));
  }
  CHECK(outcome.out.substr(outcome.out.find("\"series\"")) == printed.substr(printed.find("\"series\"")));
}

TEST_CASE("runs are added to a store of 0.1 whose runs still come out the same") {
  const OldStore store{"trunks"};
  const auto before = store.files();
  const std::string extended = store.run({"--replications", "5"}).out;
  const auto after = store.files();
  CHECK(after.size() == before.size() + 2);
  CHECK(std::ranges::includes(after, before));
  CHECK(store.run({"--replications", "5"}).out == extended);
  const std::string fresh =
      support::telsim_command({"run", store.path("spec.yaml"), "--json", "--replications", "5"}).out;
  for (const char* metric :
       {"calls.started", "outcome.blocked.share", "setup.mean", "setup.sd", "setup.p95"}) {
    CHECK(json_at(extended, {metric, "mean"}) == json_at(fresh, {metric, "mean"}));
  }
}

TEST_CASE("a store whose runs now come out differently is reported, and left whole") {
  // 0.1 did not count the call that waits for ever.
  const OldStore store{"deadlock"};
  const auto before = store.files();
  CHECK(json_at(store.run({}).out, {"calls.in_progress", "mean"}) == 1);
  const support::Outcome refused = store.run({"--replications", "3"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Contains("calls.stalled was 0, and is now 1"));
  CHECK(store.files() == before);
}

TEST_CASE("a store of this format opens in another build, and one of a later format is refused") {
  const OldStore store{"trunks"};
  fs::remove_all(store.path("runs"));
  const std::string first = store.run({}).out;
  std::string label = store.read("runs/store.txt");
  store.write("runs/store.txt", label.replace(label.find("build "), 6, "other "));
  const support::Outcome reopened = store.run({});
  CHECK(reopened.out == first);
  CHECK_THAT(reopened.err, Contains("format 2"));
  CHECK(store.run({"--replications", "4"}).status == 0);
  store.write("runs/store.txt", label.replace(label.find("format 2"), 8, "format 99"));
  CHECK_THAT(store.run({}).err, Contains("it is in format 99"));
}
