#include <telsim/io/nearest.hpp>

#include <algorithm>
#include <set>

#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

/// Whether `edits` insertions, deletions, changes or swaps of neighbours turn `a` into `b`. With so few
/// edits, trying each at the first difference is quicker than a table, and linear in the length.
bool is_within(std::string_view a, std::string_view b, std::size_t edits) {
  if (a.size() > b.size() + edits || b.size() > a.size() + edits) {
    return false;
  }
  const std::size_t common = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
  a.remove_prefix(common);
  b.remove_prefix(common);
  if (a.empty() || b.empty()) {
    return true;
  }
  if (edits == 0) {
    return false;
  }
  const bool swapped = a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0];
  return (swapped && is_within(a.substr(2), b.substr(2), edits - 1)) ||
         is_within(a.substr(1), b.substr(1), edits - 1) || is_within(a.substr(1), b, edits - 1) ||
         is_within(a, b.substr(1), edits - 1);
}

/// The pairs of neighbouring letters, with those that mark the start and the end.
std::set<std::string> letter_pairs(std::string_view name) {
  const std::string padded = "." + lower_case(name) + ".";
  std::set<std::string> pairs;
  for (std::size_t i = 0; i + 1 < padded.size(); ++i) {
    pairs.insert(padded.substr(i, 2));
  }
  return pairs;
}

/// The `count` names that have most in common with `typed`, by Dice's coefficient, and the likeliest first.
std::vector<std::string> likeliest(std::string_view typed, const std::vector<std::string>& names,
                                   std::size_t count) {
  const std::set<std::string> wanted = letter_pairs(typed);
  std::vector<std::pair<double, std::size_t>> order;
  for (const std::string& name : names) {
    const std::string padded = "." + lower_case(name) + ".";
    const auto shared = std::ranges::count_if(
        wanted, [&](const std::string& pair) { return padded.find(pair) != std::string::npos; });
    order.emplace_back(-static_cast<double>(shared) / static_cast<double>(wanted.size() + name.size()),
                       order.size());
  }
  std::ranges::sort(order);
  std::vector<std::string> chosen(std::min(count, names.size()));
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    chosen[i] = names[order[i].second];
  }
  return chosen;
}

}  // namespace

std::string nearest_name(std::string_view typed, const std::vector<std::string>& names) {
  const std::string wanted = lower_case(typed);
  std::string nearest;
  std::size_t to_beat = 4;
  for (const std::string& name : names) {
    const std::string candidate = lower_case(name);
    const std::size_t longer = std::max(wanted.size(), candidate.size());
    const std::size_t allowed = longer == 2 ? 1 : longer / 3;
    for (std::size_t edits = std::min(to_beat, allowed + 1); edits > 0; --edits) {
      if (!is_within(wanted, candidate, edits - 1)) {
        break;
      }
      to_beat = edits - 1;
      nearest = name;
    }
  }
  return nearest;
}

std::string suggest(std::string_view typed, const std::vector<std::string>& names) {
  if (names.empty()) {
    return "there are none";
  }
  // A name that is cut short, such as a measure without its figure, is no slip.
  std::vector<std::string> longer;
  std::ranges::copy_if(names, std::back_inserter(longer), [&](const std::string& name) {
    return ("." + name).find("." + std::string{typed} + ".") != std::string::npos;
  });
  if (const std::string nearest = nearest_name(typed, names); !nearest.empty() && longer.empty()) {
    return "did you mean '" + nearest + "'?";
  }
  const std::vector<std::string>& all = longer.empty() ? names : longer;
  // A list that is taken in at a glance keeps the order in which it was written.
  constexpr std::size_t at_a_glance = 8;
  constexpr std::size_t max_listed = 24;
  const std::vector<std::string> listed = all.size() <= at_a_glance ? all : likeliest(typed, all, max_listed);
  std::string text = "choose from " + listed[0];
  for (std::size_t i = 1; i < listed.size(); ++i) {
    text += ", " + listed[i];
  }
  return all.size() > listed.size() ? text + ", and " + std::to_string(all.size() - listed.size()) + " more"
                                    : text;
}

}  // namespace telsim::detail
