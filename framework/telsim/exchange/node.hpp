// The running counterparts of a Model's nodes and blocks.
#pragma once

#include <memory>

#include <telsim/exchange/code.hpp>
#include <telsim/exchange/records.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

class Runtime;
struct NativeUnit;
struct Pool;
struct Processor;

/// Finds the column of a block's table for a signal, in memory that follows the block's size.
class ColumnMap {
 public:
  struct Entry {
    int signal;
    int column;
  };
  static std::vector<Entry> entries_of(const Block& block);

  ColumnMap() = default;
  /// It is only a view of `entries`.
  explicit ColumnMap(const std::vector<Entry>& entries)
      : entries_{entries.data()}, mask_{entries.size() - 1} {}

  int operator[](int signal) const {
    for (auto slot = static_cast<std::size_t>(signal);; ++slot) {
      const Entry& entry = entries_[slot & mask_];
      if (entry.signal == signal || entry.signal == none) [[likely]] {
        return entry.column;
      }
    }
  }

 private:
  const Entry* entries_ = nullptr;
  std::size_t mask_ = 0;
};

/// What happens to a signal when it reaches a block on a given processor.
struct Reception {
  std::uint8_t buffer = 0;
  bool is_measured = false;
  bool is_direct = false;
};

/// What the nodes of one design share.
struct Layout {
  Layout(const Model& model, const Design& design);

  std::vector<std::vector<Reception>> receptions;      ///< By processor plus one, then by signal.
  std::vector<std::vector<int>> measures_at;           ///< By signal: those that it starts or ends.
  std::vector<std::vector<ColumnMap::Entry>> columns;  ///< By block, as is the next.
  std::vector<std::size_t> offsets;
  std::vector<std::size_t> timer_offsets;  ///< Of the timers in a leg that are prefetched.
  std::size_t leg_size = 0;
};

std::size_t instance_size(const Block& block);

/// A rule as one block of one node has it.
struct RuleUse {
  std::uint64_t count = 0;
  Nanoseconds cp_time = 0;
  Nanoseconds cost = none;  ///< On a central processor, if it is fixed.
  int site = 0;
  /// A transition with no condition and a fixed cost above 0, which cannot be part of a loop at one instant.
  bool starts_from_table = false;
};

/// One block of one node.
struct Unit {
  Message*& timer(Instance& instance, int which) const {
    return reinterpret_cast<Message**>(instance.variables() + variable_count)[which];
  }

  Runtime* runtime = nullptr;
  Node* node = nullptr;
  Processor* processor = nullptr;
  const Reception* receptions = nullptr;
  ColumnMap columns;
  BlockCode code;
  Instance* shared = nullptr;
  std::size_t offset = 0;  ///< Of its instance in a leg.
  int width = 0;           ///< Of its table.
  int index = 0;
  int party = 0;
  int variable_count = 0;
  bool is_plain = false;  ///< It is not native, and does not watch its queue.
  bool is_in_first_node = false;
  bool watches_queue = false;  ///< It has priority inputs or continuous signals.
  bool has_continuous = false;
  bool can_save = false;
  const Block* block = nullptr;
  Processor* home = nullptr;  ///< As `processor`, but also under a director, which runs no processors.
  NativeUnit* native = nullptr;
  std::vector<RuleUse> rule_uses;
  std::int64_t saved = 0;  ///< Signals, in all its instances.
  std::vector<double> shared_memory;
};

struct Node {
  Node(const Model& whole, int node, const Layout& shared_layout, DesignCode design_code,
       const Simulation& simulation);

  int index;
  const NodeModel& model;
  const Design& design;
  const Layout& layout;
  DesignCode code;
  const double* parameters;
  std::vector<Unit> units;
  std::vector<Processor*>
      processors;  ///< In the order of the model's; the elements of an array follow each other.
  std::vector<Stream> streams;
  /// By formula: its value as a delay, or `none` if that must be worked out at each use.
  std::vector<Nanoseconds> fixed_delays;
  std::vector<double> blank_leg;  ///< What a new leg starts as.
  std::vector<Unit*> units_with_setup;
  RecordPool legs;
};

/// Calls `visit(unit, instance)` for each instance of a call.
template <class Visitor>
void for_each_instance(Call& call, const Visitor& visit) {
  for (Leg* leg = &call.first_leg(); leg != nullptr; leg = leg->next) {
    for (Unit& unit : leg->node->units) {
      if (unit.shared == nullptr) {
        visit(unit, leg->instance_at(unit.offset));
      }
    }
  }
}

}  // namespace telsim::detail
