#include <telsim/study/search.hpp>

#include <array>
#include <map>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

constexpr int max_doublings = 12;
constexpr int doublings_at_any_cost = 4;
constexpr int max_halvings_of_a_gap = 30;

class Search {
 public:
  Search(const SearchPlan& plan, const Probe& probe)
      : plan_{plan}, probe_{probe}, replications_{plan.replications} {}

  Boundary run() {
    if (!bracket()) {
      return without_boundary();
    }
    for (;;) {
      Boundary boundary = locate();
      // Two whole numbers to choose from are a whole step of doubt, not half of one.
      const double half_width = (boundary.high - boundary.low) / (plan_.is_whole ? 1 : 2);
      const double wanted = plan_.precision * std::fabs(boundary.value);
      boundary.is_precise = !boundary.is_found() || half_width <= wanted;
      if (boundary.is_precise || replications_ >= plan_.max_replications) {
        return boundary;
      }
      const double factor =
          std::fmin(std::fmax(std::pow(half_width / wanted, 2), 2), plan_.is_whole ? 4 : 16);
      replications_ =
          std::min(plan_.max_replications, replications_ * static_cast<std::uint64_t>(std::ceil(factor)));
      readings_.clear();
    }
  }

 private:
  /// A way outwards from a value, by doubling or halving.
  struct Walk {
    double at;
    int direction;
    int steps = 0;
    bool is_over = false;
  };
  using Test = bool (*)(const Reading&);

  static bool is_met(const Reading& reading) { return reading.is_met; }
  static bool is_clearly_met(const Reading& reading) { return reading.is_met && reading.is_clear; }
  static bool may_be_met(const Reading& reading) { return reading.is_met || !reading.is_clear; }

  const Reading* read(double value) {
    if (!readings_.contains(value)) {
      const std::optional<Reading> reading = probe_(value, replications_);
      if (!reading) {
        return nullptr;
      }
      readings_[value] = *reading;
    }
    return &readings_[value];
  }

  const Reading& read_inside(double value) {
    const Reading* reading = read(value);
    if (reading == nullptr) {
      throw InputError{"the spec cannot be judged at " + std::to_string(value) +
                       ", which the search needs; give bounds between which it can"};
    }
    return *reading;
  }

  /// False if it can go no further.
  bool step(Walk& walk) {
    const double bound = walk.direction > 0 ? plan_.upper_bound : plan_.lower_bound;
    double next = walk.direction > 0 ? (walk.at == 0 ? 1 : 2 * walk.at) : walk.at / 2;
    next = plan_.is_whole ? std::floor(next) : next;
    if (!std::isnan(bound)) {
      const bool is_last = (next - bound) * walk.direction > 0 || (next - walk.at) * walk.direction <= 0;
      next = is_last || walk.steps >= max_doublings ? bound : next;
    } else if (walk.steps >= (readings_.at(walk.at).is_costly ? doublings_at_any_cost : max_doublings)) {
      next = walk.at;
    }
    walk.is_over = next == walk.at || read(next) == nullptr;
    walk.at = walk.is_over ? walk.at : next;
    ++walk.steps;
    return !walk.is_over;
  }

  /// Walks both ways until the verdict changes, by preference the way in which it comes nearer to that.
  bool bracket() {
    const bool starts_met = read_inside(plan_.start).is_met;
    const int likely = plan_.is_whole == starts_met ? -1 : 1;
    std::array<Walk, 2> walks{{{plan_.start, likely}, {plan_.start, -likely}}};
    for (std::size_t turn = 0; !walks[0].is_over || !walks[1].is_over;) {
      Walk& walk = walks[turn];
      const double from = walk.at;
      if (!walk.is_over && step(walk)) {
        const Reading& reading = readings_[walk.at];
        if (reading.is_met != starts_met) {
          inner_ = starts_met ? from : walk.at;
          outer_ = starts_met ? walk.at : from;
          outwards_ = outer_ > inner_ ? 1 : -1;
          return true;
        }
        walk.is_over = reading.is_overloaded;
        const bool recedes = std::fabs(reading.margin) > std::fabs(readings_[from].margin);
        if (!recedes || (plan_.is_load && turn == 0)) {
          continue;
        }
      }
      turn = 1 - turn;
    }
    return false;
  }

  Boundary without_boundary() const {
    const bool is_any_met =
        std::ranges::any_of(readings_, [](const auto& entry) { return entry.second.is_met; });
    const bool is_any_clear =
        std::ranges::any_of(readings_, [](const auto& entry) { return is_clearly_met(entry.second); });
    return {.kind = is_any_met ? Boundary::Kind::every_value : Boundary::Kind::no_value,
            .low = readings_.begin()->first,
            .high = readings_.rbegin()->first,
            .replications = replications_,
            .is_only_a_bound = is_any_met && !is_any_clear};
  }

  /// The nearest value from `from` on, itself included, at which `test` gives `result`; no_value if none.
  double nearest(double from, int direction, Test test, bool result) const {
    double found = no_value;
    for (const auto& [value, reading] : readings_) {
      const double distance = (value - from) * direction;
      if (distance >= 0 && test(reading) == result && !(distance >= (found - from) * direction)) {
        found = value;
      }
    }
    return found;
  }

  /// A value near the middle, with few digits.
  double between(double a, double b) const {
    const double middle = (a + b) / 2;
    const double grain = std::pow(10, std::floor(std::log10(std::fabs(b - a) / 4)));
    return plan_.is_whole ? std::floor(middle) : std::round(middle / grain) * grain;
  }

  /// Closes in on where `test` turns from true, at `in`, to false, at `out`. Steps much finer than the
  /// interval would only follow the noise.
  void bisect(double& in, double& out, Test test) {
    for (int i = 0; plan_.is_whole || i < max_halvings_of_a_gap; ++i) {
      const double interval =
          nearest(out, outwards_, may_be_met, false) - nearest(in, -outwards_, is_clearly_met, true);
      const double finest = std::min(0.001, plan_.precision / 4) * std::fabs(in);
      if (std::fabs(out - in) <=
          (plan_.is_whole ? 1 : std::fmax(finest, std::fmin(std::fabs(interval) / 8, 10 * finest)))) {
        return;
      }
      const double middle = between(in, out);
      (test(read_inside(middle)) ? in : out) = middle;
    }
  }

  /// Walks on from `from` until a value is clearly missed, or the walk ends, and returns where that is.
  double walk_outwards(double from) {
    Walk walk{from, outwards_};
    while (may_be_met(read_inside(walk.at)) && step(walk)) {
    }
    return walk.at;
  }

  /// The same for one that is clearly met. It also stops where a step gains nothing: once no call is lost,
  /// more devices cannot show more.
  double walk_inwards(double from) {
    Walk walk{from, -outwards_};
    for (double before = from; !is_clearly_met(read_inside(before)) && step(walk); before = walk.at) {
      const Reading& reached = readings_[walk.at];
      if (readings_[before].is_met && !is_clearly_met(reached) &&
          reached.margin <= readings_[before].margin) {
        return before;
      }
    }
    return walk.at;
  }

  /// The nearest clear value on one side of `from`, or no_value.
  double clear_end(double from, int direction) {
    const bool is_inner = direction != outwards_;
    const Test test = is_inner ? is_clearly_met : may_be_met;
    double end = nearest(from, direction, test, is_inner);
    if (!std::isnan(end) && end != from) {
      double across = nearest(end, -direction, test, !is_inner);
      bisect(is_inner ? end : across, is_inner ? across : end, test);
    }
    return end;
  }

  Boundary locate() {
    inner_ = walk_inwards(inner_);
    outer_ = walk_outwards(outer_);
    double beyond = nearest(nearest(inner_, outwards_, is_met, true), outwards_, is_met, false);
    double value = nearest(beyond, -outwards_, is_met, true);
    if (std::isnan(value)) {
      return without_boundary();
    }
    bisect(value, beyond, is_met);
    const double inner = clear_end(value, -outwards_);
    const double outer = clear_end(beyond, outwards_);
    inner_ = std::isnan(inner) ? inner_ : inner;
    outer_ = std::isnan(outer) ? outer_ : outer;
    // A whole number that is clearly missed cannot be the answer, but the one before it can.
    const double last_possible = plan_.is_whole ? outer - outwards_ : outer;
    return {.kind = outwards_ > 0 ? Boundary::Kind::highest : Boundary::Kind::lowest,
            .value = value,
            .beyond = beyond,
            .low = outwards_ > 0 ? inner : last_possible,
            .high = outwards_ > 0 ? last_possible : inner,
            .replications = replications_,
            .is_only_a_bound = std::isnan(inner)};
  }

  const SearchPlan& plan_;
  const Probe& probe_;
  std::uint64_t replications_;
  std::map<double, Reading> readings_;  // With that many replications.
  int outwards_ = 1;                    // From the values that are met to those that are not.
  double inner_ = 0;
  double outer_ = 0;
};

}  // namespace

Boundary find_boundary(const SearchPlan& plan, const Probe& probe) {
  return Search{plan, probe}.run();
}

}  // namespace telsim::detail
