#pragma once

#include <telsim/explore/coverage.hpp>
#include <telsim/explore/script.hpp>
#include <telsim/explore/state_space.hpp>
#include <telsim/explore/world.hpp>
#include <telsim/verify/explore.hpp>

namespace telsim::detail {

/// Visits the states that need no early timeout, then those that need one, and so on; each depth breadth
/// first.
class Explorer final : private Observer {
 public:
  struct Finding {
    Fault fault;
    std::vector<Turn> way;
  };

  Explorer(const Spec& spec, const ExploreOptions& options, const Irregularities& irregularities);

  /// Without its faults. It is void if it has added to the irregularities.
  Exploration run();
  const Irregularities& irregularities() const { return irregularities_; }
  const std::vector<Finding>& findings() const { return findings_; }
  /// For playing a way again.
  std::unique_ptr<World> make_world(Observer& observer);
  Script& script() { return script_; }

 private:
  using Index = StateSpace::Index;

  void observe(const TraceEvent& event) override;
  void choose_sources();
  void drop_symmetric_sources();
  void check_sent(const Message& message);
  bool must_stop();
  void start_afresh();
  void go_to(Index state);
  void search_depth(const std::vector<Index>& deferred);
  bool is_cut_off();
  void look_for_scarce_pools();
  void expand(Index state, bool may_reduce);
  void make_moves(Index state, const std::vector<World::Move>& moves, bool early);
  void take(Index state, std::uint32_t number, World::Move move);
  void add_successor(Index state, const Turn& turn, bool starts_round, bool is_instant);
  void note(Fault::Kind kind, const std::string& text, const std::string& identity, Index state,
            const Turn* turn);
  void note_events(Index state, const Turn& turn);
  std::string place_of(std::string_view party, std::string_view state) const;
  void find_endless_loops();
  void note_loop(const std::vector<Index>& trapped, const std::string& text);

  const Spec& spec_;
  const Model& model_;
  const ExploreOptions& options_;
  Influence influence_;
  Sharing sharing_;
  Script script_;
  Coverage coverage_;
  std::unique_ptr<World> world_;
  std::vector<int> sources_;
  std::int64_t rounds_of_sources_ = 0;  // How often they can start as many calls as are explored.
  bool must_replay_ = false;

  StateSpace states_;
  std::optional<Index> present_;  // The state that world_ is in, if it is known.
  std::vector<Index> deferred_;
  int depth_ = 0;
  std::size_t steps_ = 0;
  std::size_t next_progress_ = 0;
  bool has_met_limit_ = false;
  Irregularities irregularities_;
  bool is_void_ = false;
  std::set<int> interchanged_nodes_;
  /// A relay's party, and the sender and the link of its input; all `none` for any other block.
  using Channel = std::array<int, 3>;
  std::optional<Channel> relay_input_;       // Of the present move.
  std::map<Channel, Channel> relay_inputs_;  // By the sender, the receiver and the link of an output.
  std::string key_;
  std::string rest_;
  std::vector<TraceEvent> events_;  // Those of the last move that matter.

  std::vector<Finding> findings_;
  std::set<std::string> identities_;
  std::set<std::string> bounds_;
  std::set<std::string> outcomes_;
};

}  // namespace telsim::detail
