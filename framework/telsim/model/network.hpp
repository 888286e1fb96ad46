// The things that exist in a run: nodes and what they own, with every fixed value worked out and every
// name qualified. A spec without `nodes` is a network of one node, whose name is empty.
#pragma once

#include <telsim/kernel/error.hpp>
#include <telsim/kernel/time.hpp>
#include <telsim/model/design.hpp>
#include <telsim/model/range.hpp>

namespace telsim::detail {

inline constexpr std::int64_t no_limit = INT64_MAX;
inline constexpr std::int64_t max_pool_size = 1'000'000'000'000'000;
inline constexpr std::int64_t max_servers = 1'000'000;  ///< Of one processor.
/// About 63 years: the longest time that a spec may give.
inline constexpr double longest_time = 2e18;

/// What a port is joined to.
struct Attachment {
  int link = 0;
  int direction = 0;  ///< 0 from the link's first end to its second, 1 back.
  int far_node = 0;
  int far_port = 0;
  int far_element = 0;  ///< This link's place among those of the far port.
};

struct NodeModel {
  std::string prefix;  ///< "A.", or empty.
  int design = 0;
  ParameterValues parameters;
  std::vector<double> call_initials;
  // By their index in the design:
  std::vector<int> individuals;  ///< Of each block; 1 without a `count`.
  std::vector<Range> processors;
  std::vector<int> pools;
  std::vector<Range> links;
  std::vector<std::vector<Attachment>> ports;
  int first_measure = 0;
};

/// An entry of `nodes`.
struct NodeGroup {
  std::string name;
  Range nodes;
  bool is_array = false;
};

struct BufferModel {
  int level = 0;
  std::int64_t capacity = no_limit;
};

struct ProcessorModel {
  std::string name;
  int node = 0;
  int design = 0;  ///< Its index among the design's processors.
  int element = 0;
  std::int64_t servers = no_limit;
  double instruction_time = 0;
  Nanoseconds scan = 0;
  std::vector<BufferModel> buffers;  ///< One, unless it is central.
  bool is_resized = false;           ///< By an action.
};

struct PoolModel {
  std::string name;
  Place place;
  std::int64_t size = 0;  ///< Of each element. With a schedule, the largest.
  int count = 1;
  bool is_array = false;
  std::vector<std::int64_t> schedule;
  Nanoseconds interval = 0;
  bool repeats = false;

  // What the actions of the nodes that use it may do:
  bool is_resized = false;
  bool is_preempted = false;
  bool has_native_users = false;
  int waits = none;  ///< The measure of its waits, if calls can queue for it.

  /// That an element may be given, so that the whole stays within max_pool_size.
  std::int64_t largest_size() const { return max_pool_size / count; }
};

struct LinkModel {
  std::string name;
  int node = 0;
  int design = 0;
  int element = 0;
  double bit_rate = 0;  ///< 0: sending takes no time.
  double size = 0;      ///< In bytes, of a signal that has no size of its own.
  std::int64_t queue = no_limit;
  double loss = 0;
  bool is_ordered = false;
};

struct SourceModel {
  std::string name;
  int node = 0;
  int design = 0;
  std::int64_t population = 0;
  std::int64_t limit = no_limit;
  Nanoseconds start = 0;
  Nanoseconds stop = no_limit;
  std::vector<Nanoseconds> times;
  std::vector<double> rates;  ///< One for each interval; `rate` is one interval without end.
  Nanoseconds interval = no_limit;
};

struct MeasureModel {
  std::string name;
  Type type;
  bool is_of_pool = false;  ///< The waits for a pool, which has their mean as a metric of its own.

  // Further measures that get its observations:
  int first_class = none;  ///< One for each value of `run.by`.
  int total = none;        ///< That of its whole array of nodes.

  std::vector<double> limits;  ///< That `within` asks about.
};

struct FailureModel {
  enum class Subject : std::uint8_t { processor, link, pool };
  int node = 0;
  int design = 0;
  Subject subject = Subject::processor;
  int index = 0;
  std::int64_t devices = 0;
  std::vector<Nanoseconds> times;
};

}  // namespace telsim::detail
