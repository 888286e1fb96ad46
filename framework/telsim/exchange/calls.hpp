#pragma once

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

/// The life of a call: its start, its legs in the nodes that it visits, and its end.
class Calls : RuntimePart {
 public:
  struct Outcome {
    std::uint64_t calls = 0;
    double cp_time = 0;
  };
  struct Counts {
    std::uint64_t started = 0;
    std::uint64_t finished = 0;
    std::vector<Outcome> outcomes;
  };

  explicit Calls(Runtime& runtime);

  Call& make(Node& node);
  /// Gives it its number.
  void count(Call& call, int party);
  /// Makes the variables of a leg's blocks, which may read the call's: those must be set by now.
  void set_up(Leg& leg, Call& call);
  void begin(Call& call, int party);
  /// One thing fewer is under way for it. It ends with the last.
  void release(Call* call) {
    assert(call == nullptr || call->under_way > 0);
    if (call != nullptr && --call->under_way == 0) {
      end(*call);
    }
  }
  /// Frees its memory and its saved signals, and counts nothing.
  void free(Call& call);

  double* variables_of(Call& call) const {
    return reinterpret_cast<double*>(reinterpret_cast<std::byte*>(&call) + variables_at_);
  }
  Leg& leg_of(Call& call, Node& node);
  Instance& instance_of(const Unit& unit, Call* call) {
    if (unit.shared != nullptr) {
      return *unit.shared;
    }
    assert(call != nullptr);
    return (unit.is_in_first_node ? call->first_leg() : leg_of(*call, *unit.node)).instance_at(unit.offset);
  }

  /// Also those that are spawned and have not yet started.
  std::int64_t live() const { return live_; }
  std::int64_t in_progress() const { return in_progress_; }
  std::vector<Call*> all() { return records_.in_use<Call>(); }
  /// The same in the order in which they were made; kept only under a director.
  const std::vector<Call*>& listed() const { return listed_; }
  /// In listed(); `none` for null.
  int position_of(const Call* call) const;
  const Counts& counts() const { return counts_; }
  void reset_statistics() { counts_ = {.outcomes = std::vector<Outcome>(model_.outcomes.size())}; }

  void clear();
  void transfer(Snapshot& snapshot);
  void transfer_reference(Snapshot& snapshot, Call*& call) const;

 private:
  /// Without the initial values that are drawn or evaluated.
  Call& make_blank(const Node& node);
  static Leg& add_blank_leg(Leg& last, Node& node);
  void end(Call& call);
  void transfer_legs(Snapshot& snapshot, Call& call);

  std::size_t variables_at_;
  RecordPool records_;
  std::int64_t live_ = 0;
  std::int64_t in_progress_ = 0;
  std::uint64_t last_id_ = 0;
  std::vector<Call*> listed_;
  Counts counts_;
};

}  // namespace telsim::detail
