// One run as a request that any thread or rank can carry out, and that a store can know again.
#pragma once

#include <deque>
#include <mutex>
#include <tuple>

#include <telsim/experiment/workers.hpp>
#include <telsim/study/replication.hpp>

namespace telsim::detail {

/// A spec with some settings of its own, on top of those of the command.
struct Point {
  std::string other_file;  ///< Empty for the command's own spec.
  std::vector<std::string> settings;

  bool operator<(const Point& other) const {
    return std::tie(other_file, settings) < std::tie(other.other_file, other.settings);
  }
};

struct LoadedPoint {
  Point point;
  Spec spec;
  /// Of all that decides what a replication gives: files, data and settings, but not how many there are.
  std::uint64_t fingerprint;
};

/// Loads points for all threads, and each only once while it is in use.
class Shelf {
 public:
  using Loader = std::function<Spec(const Point&)>;

  explicit Shelf(Loader loader) : loader_{std::move(loader)} {}

  /// Throws InputError if it is faulty, or if a file is not as it was when first read.
  std::shared_ptr<const LoadedPoint> load(const Point& point);

 private:
  std::uint64_t fingerprint_of(const Model& model);

  Loader loader_;
  std::mutex mutex_;
  std::map<Point, std::weak_ptr<const LoadedPoint>> loaded_;
  std::deque<std::shared_ptr<const LoadedPoint>> latest_;  // A rank has nothing else that keeps them.
  std::map<std::string, std::uint64_t> file_hashes_;
};

struct Task {
  enum class Kind : std::uint8_t { replication, pilot, windows };

  Kind kind = Kind::replication;
  std::uint64_t number = 0;
  Nanoseconds warmup = 0;
  Nanoseconds every = 0;
  std::vector<std::size_t> metrics;
};

std::string request_for(const LoadedPoint& point, Task task);

/// The TaskHandler. The result of a replication is for read_replication; the others are a vector<double>.
std::string perform(Shelf& shelf, const std::string& request, TaskState& state);

struct ReplicationResult {
  RunResult result;
  std::vector<GrowingQueue> growing;
};

ReplicationResult read_replication(const std::string& bytes);

}  // namespace telsim::detail
