#include <telsim/random/stream.hpp>

#include <cmath>

#include <fmt/format.h>

#include <telsim/kernel/hash.hpp>
#include <telsim/kernel/simulation.hpp>

namespace telsim {
namespace {

// Where the tail begins when 256 layers of equal area cover exp(-x).
constexpr double tail_start = 7.69711747013104972;

const detail::Ziggurat& ziggurat() {
  static const detail::Ziggurat table = [] {
    detail::Ziggurat made{};
    const double area = (tail_start + 1) * std::exp(-tail_start);
    made.width[0] = tail_start + 1;
    made.width[1] = tail_start;
    made.height[1] = std::exp(-tail_start);
    for (std::size_t i = 2; i < detail::Ziggurat::layers; ++i) {
      made.height[i] = made.height[i - 1] + area / made.width[i - 1];
      made.width[i] = -std::log(made.height[i]);
    }
    made.height.back() = 1;
    return made;
  }();
  return table;
}

std::uint64_t split_mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

}  // namespace

Stream::Stream(const Simulation& simulation, std::string_view name)
    : Stream{simulation.seed(), simulation.replication(), name} {}

Stream::Stream(std::uint64_t seed, std::uint64_t replication, std::string_view name)
    : state_{}, ziggurat_{&ziggurat()} {
  constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
  std::uint64_t origin = split_mix(seed + golden);
  origin = split_mix(origin + replication + golden);
  origin = split_mix(origin ^ detail::stable_hash(name));
  for (std::uint64_t& word : state_) {
    origin += golden;
    word = split_mix(origin);
  }
}

void Stream::reject(const char* distribution, const char* rule, double value) {
  throw UsageError{fmt::format("{}: {}, but it is {}", distribution, rule, value)};
}

void Stream::require(bool holds, const char* distribution, const char* rule, double value) {
  if (!holds) {
    reject(distribution, rule, value);
  }
}

double Stream::exponential_at_edge(std::size_t layer, double x) {
  if (layer == 0) {
    return tail_start + exponential(1);
  }
  const double low = ziggurat_->height[layer];
  const double y = low + uniform01() * (ziggurat_->height[layer + 1] - low);
  return y < std::exp(-x) ? x : exponential(1);
}

}  // namespace telsim
