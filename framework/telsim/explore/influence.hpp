#pragma once

#include <map>
#include <set>

#include <telsim/exchange/director.hpp>
#include <telsim/exchange/runtime.hpp>
#include <telsim/explore/span.hpp>
#include <telsim/model/effects.hpp>

namespace telsim::detail {

/// Which values can change the way that a call goes, and which of them a search cannot enumerate.
/// Two states that differ only in the others are the same state to it.
class Influence {
 public:
  /// A uniform_int with at most this many values is a decision, and each is tried.
  static constexpr double max_enumerated = max_enumerated_values;

  /// What is known of a place that draws.
  struct Draw {
    Type type;
    /// Its arguments depend on the load, so that even an option with no chance now may have one.
    bool is_open = false;
  };

  /// With `is_timed`, durations steer too.
  Influence(const Model& model, bool is_timed);

  bool matters(int design, int block, int variable) const { return is_kept({design, block, variable}); }
  /// Which values of this runtime belong in the key of a state.
  Snapshot::Relevance relevance(const Runtime& runtime) const;
  const Draw& draw(int design, int stream) const { return draws_[design][stream]; }
  /// Whether the time that this signal takes to arrive can vary beyond what is enumerated.
  bool has_open_delay(int signal) const { return open_delays_.contains(signal); }
  /// Whether this periodic signal does no more than set variables that do not matter.
  bool is_inert(int design, int block, int signal) const;
  /// Whether random numbers steer, so that several values of each are worth trying.
  bool is_steered_by_numbers() const { return is_steered_by_numbers_; }
  bool has_natives() const { return has_natives_; }
  /// Whether the clock may stop the run, as in `after: deadline - now`. Then it tells states apart.
  bool keeps_clock() const { return keeps_clock_; }
  bool reads_call_ids() const { return reads_call_ids_; }

  /// Why no search can be complete: a phrase for each reason.
  const std::set<std::string>& bounds() const { return bounds_; }

 private:
  static constexpr int of_call = -1;
  static constexpr int of_signal = -2;
  static constexpr int of_parameter = -3;
  using Key = std::array<int, 3>;

  /// Where values come from that cannot be enumerated: a set of bits.
  enum Origin : unsigned { numbers = 1, clock = 2, load = 4, file = 8 };

  struct Value {
    unsigned origins = 0;
    bool steers = false;
    bool is_used = false;  ///< For a time, a cost, a divisor or a probability.
    Span span;
  };

  enum class Role : std::uint8_t { assigned, steers, used, recorded, schedules };

  /// An expression, with what its names refer to and what its value is for.
  struct Use {
    const Expr* expr;
    Role role;
    int design;
    int block;
    int signal;
    Key target{};
    Place place = expr != nullptr ? expr->place : Place{};  ///< Only a whole expression has one.
  };

  void note_bounds_of_equipment();
  void collect(int design);
  void collect(const Actions& actions, Use context);
  static Key target_of(const Assignment& assignment, const Effects& effects, const Use& use);
  std::optional<Key> key_of(const Expr& leaf, const Use& use) const;
  bool is_enumerated(const Expr& leaf, int design) const;
  unsigned origins_of(const Expr& expr, const Use& use);
  bool spread(const Expr& expr, const Use& use, Value need);
  void conclude(const Expr& expr, const Use& use, bool steers);
  bool is_kept(const Key& key) const;

  // influence_spans.cpp
  void set_initial_spans();
  void settle_spans();
  Span span_of(const Expr& expr, const Use& use);
  std::vector<Span> spans_of(const std::vector<Expr>& exprs, const Use& use);
  void suspect(const Expr& expr, const Use& use);
  void find_suspects(const Expr& expr, const Use& use);
  void find_suspects();

  const Model& model_;
  bool keeps_clock_ = false;
  Role time_role_;
  bool has_natives_ = false;
  bool reads_call_ids_ = false;
  bool is_steered_by_numbers_ = false;
  std::vector<Use> uses_;
  std::vector<std::pair<int, Use>> weights_;  // With the stream of their `choose`.
  std::vector<std::pair<int, Use>> delays_;   // With their signal.
  std::map<Key, Value> values_;
  std::vector<std::vector<Draw>> draws_;
  std::set<int> open_delays_;
  std::set<std::string> bounds_;
};

}  // namespace telsim::detail
