// Draws from tables. A director gets a few of the values that each can have, the typical one first.
#include <telsim/exchange/step.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

/// The element in whose weight `share` of their sum falls. One with no weight is never taken.
std::size_t index_at(const std::vector<double>& sums, double share) {
  const auto found = std::ranges::upper_bound(sums, share * sums.back());
  return (found != sums.end() ? found : std::ranges::lower_bound(sums, sums.back())) - sums.begin();
}

}  // namespace

std::size_t Step::weighted_index(int stream, int weights) {
  return index_at(node_.model.parameters.running_sums[weights], node_.streams[stream].uniform01());
}

double Step::pick(StreamId id, ParameterId weights) {
  const auto natural = static_cast<double>(weighted_index(id, weights));
  if (runtime_.director == nullptr) [[likely]] {
    return natural;
  }
  const std::vector<double>& table = node_.model.parameters.tables[weights];
  const bool is_short = table.size() <= max_enumerated_values;
  std::vector<double> candidates;
  for (std::size_t i = 0; i < table.size() && is_short; ++i) {
    candidates.insert(candidates.end(), table[i] > 0 ? 1 : 0, static_cast<double>(i));
  }
  std::ranges::stable_sort(candidates, std::greater{},
                           [&](double i) { return table[static_cast<std::size_t>(i)]; });
  for (const double share : is_short ? std::vector<double>{} : std::vector{0.5, 0.0, 1.0}) {
    candidates.push_back(static_cast<double>(index_at(node_.model.parameters.running_sums[weights], share)));
  }
  return runtime_.director->draw_among(node_, id, candidates, is_short, natural);
}

double Step::empirical(StreamId id, ParameterId values) {
  const std::vector<double>& table = node_.model.parameters.tables[values];
  const double natural = table[node_.streams[id].uniform_int(0, std::ssize(table) - 1)];
  if (runtime_.director == nullptr) [[likely]] {
    return natural;
  }
  std::vector<double> candidates = table;
  std::ranges::nth_element(candidates, candidates.begin() + (std::ssize(table) - 1) / 2);
  std::swap(candidates.front(), candidates[(table.size() - 1) / 2]);
  if (table.size() > max_enumerated_values) {
    candidates = {candidates.front(), std::ranges::min(table), std::ranges::max(table)};
  }
  return runtime_.director->draw_among(node_, id, candidates, false, natural);
}

double Step::histogram(StreamId id, ParameterId edges, ParameterId weights) {
  const std::vector<double>& edge = node_.model.parameters.tables[edges];
  const auto within = [&](std::size_t bin, double share) {
    return edge[bin] + share * (edge[bin + 1] - edge[bin]);
  };
  const std::size_t bin = weighted_index(id, weights);
  const double natural = within(bin, node_.streams[id].uniform01());
  if (runtime_.director == nullptr) [[likely]] {
    return natural;
  }
  std::vector<double> candidates;
  for (const double share : {0.5, 0.0, 1.0}) {
    candidates.push_back(within(index_at(node_.model.parameters.running_sums[weights], share), share));
  }
  return runtime_.director->draw_among(node_, id, candidates, false, natural);
}

}  // namespace telsim::detail
