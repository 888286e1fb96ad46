#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace telsim::detail {

/// One step of a search.
struct Turn {
  std::uint32_t move = 0;  ///< Its place among World::moves().
  std::string choices;     ///< For the Script.
};

/// The states that a search has found, in that order, and the steps between them.
class StateSpace {
 public:
  using Index = std::uint32_t;

  struct State {
    std::string_view key() const { return std::string_view{bytes}.substr(0, key_size); }
    std::string_view rest() const { return std::string_view{bytes}.substr(key_size); }

    std::string bytes;
    Turn turn;  ///< The one that first led to it, from `parent`.
    std::uint32_t key_size = 0;
    Index parent = 0;
    std::uint32_t distance = 0;
    std::uint8_t round = 0;      ///< How often all calls have ended, and others have started.
    bool may_end = true;         ///< Until it has been expanded, nothing speaks against it.
    bool lets_time_pass = true;  ///< It has no move that is due at once, or has one that takes time.
    bool is_reduced = false;     ///< Only some independent moves are made from it.
    bool is_deferred = false;    ///< It has early timeouts, which wait for the next depth.
  };

  std::optional<Index> find(std::string_view key) const;
  /// The first is its own parent.
  Index add(const std::string& key, const std::string& rest, Index parent, const Turn& turn);
  void add_edge(Index from, Index to, bool is_instant) { edges_.push_back({from, to, is_instant}); }

  State& operator[](Index index) { return states_[index]; }
  Index size() const { return static_cast<Index>(states_.size()); }
  std::size_t bytes() const { return bytes_ + edges_.size() * 2 * sizeof(Edge); }
  std::vector<Turn> way_to(Index state) const;
  /// Of the states from `first` on, those with no way to an earlier one, nor to one whose `flag` has this
  /// value.
  std::vector<Index> unable_to_reach(bool State::*flag, bool value, Index first = 0,
                                     bool at_one_instant = false) const;

 private:
  struct Edge {
    Index from;
    Index to;
    bool is_instant;
  };

  std::deque<State> states_;
  std::unordered_map<std::string_view, Index> indexes_;
  std::deque<Edge> edges_;
  std::size_t bytes_ = 0;
};

}  // namespace telsim::detail
