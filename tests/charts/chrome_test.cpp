// The slices of a filtered Chrome trace.
#include <map>

#include <charts/helpers.hpp>

using namespace charts;

namespace {

std::string chrome(Lines options) {
  options.insert(options.end(), {"--all", "--format", "chrome"});
  return trace(two_calls, options).out;
}

long number_in(const std::string& line, const std::string& key) {
  return std::stol(line.substr(line.find('"' + key + "\": ") + key.size() + 4));
}

/// "CALL:START-END ", in microseconds. Every mark must lie in its call's slice, and every slice be whole.
std::string call_slices(const Lines& options) {
  std::map<long, long> starts;
  std::string slices;
  for (const std::string& line : lines_with(chrome(options), R"("cat": "call")")) {
    CAPTURE(line);
    const long call = number_in(line, "id");
    const long time = number_in(line, "ts");
    if (line.starts_with(R"({"ph": "b")")) {
      CHECK(starts.emplace(call, time).second);
    }
    REQUIRE(starts.contains(call));
    CHECK(starts[call] <= time);
    if (line.starts_with(R"({"ph": "e")")) {
      slices += std::to_string(call) + ":" + std::to_string(starts[call]) + "-" + std::to_string(time) + " ";
      starts.erase(call);
    }
  }
  CHECK(starts.empty());
  return slices;
}

/// "START+LENGTH ", in microseconds.
std::string job_slices(const Lines& options) {
  std::string slices;
  for (const std::string& line : lines_with(chrome(options), R"("ph": "X")")) {
    slices += std::to_string(number_in(line, "ts")) + "+" + std::to_string(number_in(line, "dur")) + " ";
  }
  return slices;
}

}  // namespace

TEST_CASE("a call's slice begins and ends, whatever the filter") {
  const auto [options, slices] = GENERATE(table<Lines, std::string>({
      {Lines{}, "1:0-12000 2:1000-17000 "},
      {{"--from", "5ms"}, "1:5000-12000 2:5000-17000 "},
      {{"--from", "14ms"}, "2:14000-17000 "},
      {{"--to", "500us"}, "1:0-500 "},
      {{"--from", "5ms", "--to", "6ms"}, "1:5000-6000 2:5000-6000 "},
      {{"--block", "Y"}, "1:0-12000 2:1000-17000 "},
      {{"--block", "calls"}, "1:0-12000 2:1000-17000 "},
      {{"--block", "Y", "--to", "14ms"}, "1:0-12000 "},
      {{"--signal", "DONE", "--from", "9ms"}, "2:9000-17000 "},
      {{"--call", "2", "--from", "5ms"}, "2:5000-17000 "},
      {{"--outcome", "late", "--block", "RP"}, "2:1000-17000 "},
      {{"--slowest", "1", "--signal", "LATER"}, "2:1000-17000 "},
      {{"--stalled", "--block", "X", "--set", "blocks.X.states.busy.DONE.next=busy"},
       "1:0-12000 2:1000-17000 "},
      {{"--warmup", "0s", "--duration", "7ms"}, "1:0-7000 2:1000-7000 "},
  }));
  CAPTURE(options);
  CHECK(call_slices(options) == slices);
}

TEST_CASE("a job's slice is cut at the filter's times") {
  CHECK(job_slices({"--block", "CP", "--from", "1ms", "--to", "3ms"}) == "1000+1000 2000+1000 ");
  CHECK(job_slices({"--block", "RP", "--from", "5ms", "--to", "9ms"}) == "5000+2000 7000+2000 ");
  CHECK(job_slices({"--call", "1", "--to", "1500us"}) == "0+1500 ");
}
