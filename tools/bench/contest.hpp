// What the contestants share: the workloads' figures, the command line, and the form of the result.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <initializer_list>
#include <string_view>
#include <utility>
#include <vector>

namespace bench {

constexpr std::uint64_t seed = 1;

namespace mm1 {
constexpr double gap = 0.001;
constexpr double service = 0.0009;
}  // namespace mm1

/// Schwetman, "Using CSIM to model complex systems" (1988).
namespace terminals {
constexpr int count = 5500;
constexpr int disks = 92;
constexpr double exit_chance = 1.0 / 11;
constexpr double cpu_time = 0.0005;
constexpr double disk_time = 0.030;
constexpr double think_time = 30;
}  // namespace terminals

/// As `gap` in exchange.yaml, in nanoseconds.
constexpr std::int64_t call_gap = 10'550'000;

/// The peers' clocks count whole ticks. A power of two converts without error.
constexpr double ticks_per_second = 0x1p40;

inline std::int64_t to_ticks(double seconds) {
  return static_cast<std::int64_t>(seconds * ticks_per_second);
}

/// Rounds to whole ticks, which a double adds exactly up to 8192 s. The terminals need it to give one answer
/// on both kinds of clock: once two events change places, all later draws go to other terminals.
inline double on_tick(double seconds) {
  return (seconds + 4096) - 4096;
}

template <class Work>
double seconds_of(const Work& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

using Answers = std::vector<std::pair<const char*, double>>;

struct Result {
  double seconds;     ///< Of the run alone, without building the model or taking it down.
  double operations;  ///< Customers, holds, signals or transactions.
  Answers answers;
};

struct Workload {
  std::string_view name;
  const char* size_counts;
  Result (*run)(double size);
};

/// The most resident memory so far. getrusage would include what the parent had before exec.
inline double peak_bytes() {
  double kibibytes = 0;
  if (std::FILE* status = std::fopen("/proc/self/status", "r")) {
    char line[256];
    while (std::fgets(line, sizeof line, status) != nullptr) {
      std::sscanf(line, "VmHWM: %lf", &kibibytes);
    }
    std::fclose(status);
  }
  return kibibytes * 1024;
}

inline void print(const Result& result) {
  std::printf(R"({"seconds": %.9f, "operations": %.0f, "peak_bytes": %.0f, "answers": {)", result.seconds,
              result.operations, peak_bytes());
  const char* separator = "";
  for (const auto& [name, value] : result.answers) {
    const bool is_number = std::isfinite(value);
    std::printf(is_number ? R"(%s"%s": %.17g)" : R"(%s"%s": null)", separator, name, value);
    separator = ", ";
  }
  std::puts("}}");
}

/// Runs the workload that the command line names, and prints its result as JSON.
inline int contest(int argc, char** argv, std::initializer_list<Workload> workloads) {
  char* rest = nullptr;
  const double size = argc == 3 ? std::strtod(argv[2], &rest) : 0;
  for (const Workload& workload : workloads) {
    if (size >= 1 && *rest == '\0' && workload.name == argv[1]) {
      try {
        print(workload.run(size));
        return 0;
      } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
      }
    }
  }
  std::fprintf(stderr, "usage: %s WORKLOAD SIZE, where SIZE is a number such as 1e6\n", argv[0]);
  for (const Workload& workload : workloads) {
    std::fprintf(stderr, "  %-22s %s\n", workload.name.data(), workload.size_counts);
  }
  return 2;
}

}  // namespace bench
