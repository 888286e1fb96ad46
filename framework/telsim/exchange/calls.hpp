#pragma once

#include <unordered_map>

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

  /// The value of `run.by`; `none` without one.
  int class_of(Call* call) const {
    const int variable = model_.run.class_variable;
    return variable != none && call != nullptr ? static_cast<int>(variables_of(*call)[variable]) : none;
  }

  /// Null if it has ended. Throws UsageError if no call has had that number.
  Call* find(double id);

  Call& make(Node& node);
  /// Gives it its number.
  void count(Call& call, int party);
  /// Makes the variables of a leg's blocks, which may read the call's: those must be set by now.
  void set_up(Leg& leg, Call& call);
  /// The same for its first leg. Its class is known by then.
  void set_up(Call& call);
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
  Instance& instance_of(const Unit& unit, Call* call, int individual) {
    if (unit.shared != nullptr) {
      return unit.is_array ? (*unit.instances)[individual] : *unit.shared;
    }
    assert(call != nullptr);
    return unit.instance_in(unit.is_in_first_node ? call->first_leg() : leg_of(*call, *unit.node),
                            individual);
  }

  /// The one that it is for.
  Instance& instance_of(const Message& message) {
    return instance_of(*message.unit, message.call, individual_of(message));
  }

  /// Only while its `last_unit` has individuals.
  double& last_individual(Call& call) const { return variables_of(call)[model_.call_variables.size()]; }

  /// Also those that are spawned and have not yet started.
  std::int64_t live() const { return live_; }
  std::int64_t in_progress() const { return in_progress_; }
  std::vector<Call*> all() const { return records_.in_use<Call>(); }
  /// The same in the order in which they were made; kept only under a director.
  const std::vector<Call*>& listed() const { return listed_; }
  /// In listed(); `none` for null.
  int position_of(const Call* call) const;
  /// Of one class, or with `none` of all calls.
  const Counts& counts(int of_class = none) const { return of_class == none ? counts_ : by_class_[of_class]; }
  void reset_statistics();

  void clear();
  void transfer(Snapshot& snapshot);
  void transfer_reference(Snapshot& snapshot, Call*& call) const;

  std::uint64_t late_signals = 0;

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
  std::vector<Counts> by_class_;
  bool keeps_ids_ = false;  // From the first time that a call is looked for.
  std::unordered_map<std::uint64_t, Call*> by_id_;
};

}  // namespace telsim::detail
