#include <telsim/explore/state_space.hpp>

#include <algorithm>
#include <numeric>

namespace telsim::detail {

std::optional<StateSpace::Index> StateSpace::find(std::string_view key) const {
  const auto known = indexes_.find(key);
  return known != indexes_.end() ? std::optional{known->second} : std::nullopt;
}

StateSpace::Index StateSpace::add(const std::string& key, const std::string& rest, Index parent,
                                  const Turn& turn) {
  State state{.turn = turn, .key_size = static_cast<std::uint32_t>(key.size()), .parent = parent};
  state.bytes.reserve(key.size() + rest.size());
  state.bytes.append(key).append(rest);
  if (!states_.empty()) {
    state.distance = states_[parent].distance + 1;
    state.round = states_[parent].round;
  }
  bytes_ += state.bytes.size() + sizeof(State) * 2;
  const Index index = size();
  indexes_.emplace(states_.emplace_back(std::move(state)).key(), index);
  return index;
}

std::vector<Turn> StateSpace::way_to(Index state) const {
  std::vector<Turn> way;
  for (; state != 0; state = states_[state].parent) {
    way.push_back(states_[state].turn);
  }
  std::ranges::reverse(way);
  return way;
}

std::vector<StateSpace::Index> StateSpace::unable_to_reach(bool State::*flag, bool value, Index first,
                                                           bool at_one_instant) const {
  const auto counts = [&](const Edge& edge) {
    return edge.from >= first && (edge.is_instant || !at_one_instant);
  };
  // The edges by their ends: those to state `first + i` come from sources[starts[i]] and on.
  std::vector<std::size_t> starts(size() - first + 1);
  std::vector<bool> can_reach(size());
  for (const Edge& edge : edges_) {
    if (counts(edge) && edge.to >= first) {
      ++starts[edge.to - first];
    } else if (counts(edge)) {
      can_reach[edge.from] = true;
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> sources(starts.back());
  for (const Edge& edge : edges_) {
    if (counts(edge) && edge.to >= first) {
      sources[--starts[edge.to - first]] = edge.from;
    }
  }
  std::vector<Index> work;
  for (Index state = first; state < size(); ++state) {
    can_reach[state] = can_reach[state] || states_[state].*flag == value;
    work.insert(work.end(), can_reach[state] ? 1 : 0, state);
  }
  while (!work.empty()) {
    const Index state = work.back() - first;
    work.pop_back();
    for (std::size_t i = starts[state]; i < starts[state + 1]; ++i) {
      work.insert(work.end(), can_reach[sources[i]] ? 0 : 1, sources[i]);
      can_reach[sources[i]] = true;
    }
  }
  for (Index state = first; state < size(); ++state) {
    work.insert(work.end(), can_reach[state] ? 0 : 1, state);
  }
  return work;
}

}  // namespace telsim::detail
