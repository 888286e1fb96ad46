// Choosing calls by how they turned out. A first run finds them, and an equal one traces them.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include <telsim/exchange/trace.hpp>

namespace telsim::detail {

struct Model;

/// A call must meet all that is given.
struct CallCriteria {
  std::set<std::uint64_t> numbers;
  std::set<std::string, std::less<>> outcomes;
  bool is_stalled = false;
  /// Keeps only this many, of those that end after the warm-up: the longest, or those with most of `measure`.
  std::size_t slowest = 0;
  /// The slowest are sought among those whose time ends from the one to the other.
  Nanoseconds from = 0;
  Nanoseconds to = INT64_MAX;
  std::optional<std::size_t> measure;  ///< Among the model's; one between two signals.

  bool needs_first_run() const { return !outcomes.empty() || is_stalled || slowest != 0; }
};

struct RankedCall {
  std::uint64_t call;
  Nanoseconds time;
};

/// Its memory is one bit for each call of the run, and a few words for each that is under way.
class CallFinder final : public Observer {
 public:
  CallFinder(const Model& model, CallCriteria criteria);

  void observe(const TraceEvent& event) override;
  /// After the run.
  void finish();

  bool has(std::uint64_t call) const { return call < found_.size() && found_[call]; }
  std::uint64_t count() const { return count_; }
  /// With `slowest`: the slowest first.
  const std::vector<RankedCall>& ranking() const { return ranking_; }

 private:
  struct Stopwatch {
    std::optional<Nanoseconds> start;
    std::optional<Nanoseconds> end;
  };

  struct Point {
    std::string signal;
    std::set<std::string, std::less<>> blocks{};  ///< Where it counts; empty for anywhere.
  };

  void measure(const TraceEvent& event);
  void consider(std::uint64_t call, const Stopwatch& stopwatch);
  void add(std::uint64_t call);

  CallCriteria criteria_;
  Nanoseconds warmup_;
  std::vector<Point> from_;  ///< Empty for the start of the call.
  std::vector<Point> to_;
  bool ends_with_call_ = false;
  std::unordered_map<std::uint64_t, Stopwatch> stopwatches_;
  std::vector<RankedCall> ranking_;
  std::vector<bool> found_;
  std::uint64_t count_ = 0;
};

/// The index of the measure with this name. Throws InputError if there is none, or if it is recorded.
std::size_t find_timed_measure(const Model& model, const std::string& name);

}  // namespace telsim::detail
