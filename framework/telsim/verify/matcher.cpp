#include <telsim/verify/matcher.hpp>

#include <algorithm>
#include <set>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

/// How far one way of fitting has come.
struct Position {
  std::size_t item = 0;
  std::uint64_t taken = 0;  ///< Which patterns of the item have been matched: a bit each.
  int last = none;          ///< The arrival that was matched last.

  bool operator<(const Position& other) const {
    return std::tie(item, taken, last) < std::tie(other.item, other.taken, other.last);
  }
  std::pair<std::size_t, int> progress() const { return {item, std::popcount(taken)}; }
};

std::string pattern_text(const Pattern& pattern) {
  const auto part = [](const std::string& name) { return name.empty() ? "any" : name; };
  std::string text = pattern.from.empty() && pattern.to.empty()
                         ? pattern.name
                         : fmt::format("{} -> {} {}", part(pattern.from), part(pattern.to), pattern.name);
  if (pattern.latest != no_limit) {
    text += (pattern.earliest == pattern.latest ? " at " : " by ") + format_time(pattern.latest);
  }
  text += pattern.least_gap != 0 ? " after at least " + format_time(pattern.least_gap) : "";
  return text + (pattern.max_gap != no_limit ? " within " + format_time(pattern.max_gap) : "");
}

class Matcher {
 public:
  Matcher(const std::vector<Expectation>& expected, std::span<const TraceEvent> arrivals)
      : expected_{expected}, arrivals_{arrivals} {
    for (const Expectation& item : expected) {
      counts_gaps_ = counts_gaps_ || std::ranges::any_of(item, [](const Pattern& p) {
                       return p.least_gap != 0 || p.max_gap != no_limit;
                     });
    }
  }

  std::optional<Mismatch> run(Place scenario) {
    std::set<Position> live;
    add(live, {});
    for (int arrival = 0; arrival < std::ssize(arrivals_) && !live.empty(); ++arrival) {
      std::set<Position> next;
      for (const Position& position : live) {
        advance(position, arrival, next);
      }
      live = std::move(next);
    }
    if (std::ranges::any_of(live,
                            [&](const Position& position) { return position.item == expected_.size(); })) {
      return std::nullopt;
    }
    return explain(scenario);
  }

 private:
  bool is_gap(std::size_t item) const { return item < expected_.size() && expected_[item].empty(); }

  void add(std::set<Position>& positions, Position position) {
    for (;; ++position.item) {
      if (position.progress() > furthest_.progress()) {
        furthest_ = position;
        at_furthest_.clear();
      }
      if (position.progress() == furthest_.progress() && position.last == furthest_.last) {
        at_furthest_.insert(position);
      }
      // Without bounds on gaps, ways that differ only in when they matched are the same.
      const auto same = positions.lower_bound({position.item, position.taken, none});
      if (counts_gaps_ || same == positions.end() || same->item != position.item ||
          same->taken != position.taken) {
        positions.insert(position);
      }
      if (!is_gap(position.item)) {
        return;
      }
    }
  }

  bool is_in_time(const Pattern& pattern, const Position& position, const TraceEvent& event) const {
    const Nanoseconds gap = event.time - (position.last != none ? arrivals_[position.last].time : 0);
    return event.time >= pattern.earliest && event.time <= pattern.latest && gap >= pattern.least_gap &&
           gap <= pattern.max_gap;
  }

  void advance(const Position& position, int arrival, std::set<Position>& next) {
    if (is_gap(position.item)) {
      add(next, position);
    }
    if (position.item == expected_.size()) {
      return;
    }
    const Expectation& item = expected_[position.item];
    for (std::size_t i = 0; i < item.size(); ++i) {
      const std::uint64_t taken = position.taken | std::uint64_t{1} << i;
      if (taken != position.taken && item[i].fits(arrivals_[arrival]) &&
          is_in_time(item[i], position, arrivals_[arrival])) {
        const bool is_done = std::popcount(taken) == std::ssize(item);
        add(next, {position.item + (is_done ? 1 : 0), is_done ? 0 : taken, arrival});
        // Of equal patterns the first will do, or a group of n would be fitted in n! ways.
        while (i + 1 < item.size() && pattern_text(item[i + 1]) == pattern_text(item[i])) {
          ++i;
        }
      }
    }
  }

  std::string arrival_text(std::size_t index) const {
    return index < arrivals_.size()
               ? fmt::format("{} at {}", signal_text(arrivals_[index]), format_time(arrivals_[index].time))
               : "the end of the call";
  }

  Mismatch explain(Place scenario) const {
    std::vector<const Pattern*> accepted;
    for (const Position& position : at_furthest_) {
      for (std::size_t i = 0; position.item < expected_.size() && i < expected_[position.item].size(); ++i) {
        if ((position.taken >> i & 1U) == 0 &&
            std::ranges::count(accepted, &expected_[position.item][i]) == 0) {
          accepted.push_back(&expected_[position.item][i]);
        }
      }
    }
    // After `...` the next signal is no fault in itself: what came is the right one at the wrong time, or the
    // end.
    std::size_t came = furthest_.last + 1;
    const bool follows_gap = furthest_.taken == 0 && furthest_.item > 0 && is_gap(furthest_.item - 1);
    while (follows_gap && came < arrivals_.size() &&
           std::ranges::none_of(accepted, [&](const Pattern* p) { return p->fits(arrivals_[came]); })) {
      ++came;
    }
    std::string wanted = accepted.empty() ? "the end of the call" : "";
    for (const Pattern* pattern : accepted) {
      wanted += (wanted.empty() ? "" : "\n               or: ") + pattern_text(*pattern);
    }
    return {accepted.empty() ? scenario : accepted.front()->place,
            fmt::format("the signals are not as expected\n   last good step: {}\n        then came: {}\n     "
                        "    expected: {}",
                        furthest_.last != none ? arrival_text(furthest_.last) : "none", arrival_text(came),
                        wanted)};
  }

  const std::vector<Expectation>& expected_;
  std::span<const TraceEvent> arrivals_;
  bool counts_gaps_ = false;
  Position furthest_;
  std::set<Position> at_furthest_;
};

}  // namespace

std::string signal_text(const TraceEvent& event) {
  return fmt::format("{} -> {} {}", event.from, event.to, event.name);
}

std::optional<Mismatch> match(const std::vector<Expectation>& expected, std::span<const TraceEvent> arrivals,
                              Place scenario) {
  return Matcher{expected, arrivals}.run(scenario);
}

}  // namespace telsim::detail
