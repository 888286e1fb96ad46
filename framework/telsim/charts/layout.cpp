#include <telsim/charts/layout.hpp>

#include <algorithm>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

/// From left to right.
enum class Group : std::uint8_t { source, caller, block, regional, called };

struct Party {
  std::string name;
  Group group = Group::block;
  bool receives = false;
  bool takes_time = false;
};

std::vector<Party> parties_of(const std::deque<ChartRow>& rows) {
  std::vector<Party> parties;
  std::map<std::string, std::size_t> places;
  const auto party = [&](const std::string& name) -> Party& {
    const auto [place, is_new] = places.try_emplace(name, parties.size());
    return is_new ? parties.emplace_back(Party{name}) : parties[place->second];
  };
  for (const ChartRow& row : rows) {
    if (row.is_remark()) {
      continue;
    }
    Party& sender = party(row.from);
    if (row.is_from_source || row.kind == ChartRow::Kind::rp_answer) {
      sender.group = row.is_from_source ? Group::source : Group::regional;
    }
    Party& receiver = party(row.to);
    receiver.group = row.kind == ChartRow::Kind::rp_job ? Group::regional : receiver.group;
    receiver.receives = true;
    receiver.takes_time = receiver.takes_time || row.running.has_value();
  }
  return parties;
}

/// Blocks that take no processor time, beside some that do, are the surroundings: they go to the edges.
void move_surroundings_out(std::vector<Party>& parties) {
  for (Party& party : parties) {
    // A block that spawns a call is no source.
    party.group = party.group == Group::source && party.receives ? Group::block : party.group;
  }
  if (std::ranges::none_of(
          parties, [](const Party& party) { return party.group == Group::block && party.takes_time; })) {
    return;
  }
  Group edge = Group::caller;
  for (Party& party : parties) {
    if (party.group == Group::block && party.receives && !party.takes_time) {
      party.group = edge;
      edge = Group::called;
    }
  }
}

}  // namespace

ChartLayout::ChartLayout(const std::deque<ChartRow>& rows, bool is_whole) : shows_calls_{!is_whole} {
  std::vector<Party> parties = parties_of(rows);
  move_surroundings_out(parties);
  std::ranges::stable_sort(parties, {}, &Party::group);
  for (const Party& party : parties) {
    add(party.name);
    first_block_ += party.group < Group::block ? 1 : 0;
    first_regional_ += party.group < Group::regional ? 1 : 0;
    end_regional_ += party.group <= Group::regional ? 1 : 0;
  }
  std::uint64_t call = 0;
  const ChartRow* previous = nullptr;
  for (const ChartRow& row : rows) {
    call = call == 0 ? row.call : call;
    shows_calls_ = shows_calls_ || (row.call != 0 && row.call != call);
    if (previous != nullptr && previous->time != row.time && previous->time / 1000 == row.time / 1000) {
      needs_nanoseconds_ = needs_nanoseconds_ || previous->call == row.call;
    }
    previous = &row;
  }
}

std::optional<std::size_t> ChartLayout::find(const std::string& party) const {
  const auto found = places_.find(party);
  return found == places_.end() ? std::nullopt : std::optional{found->second};
}

std::size_t ChartLayout::add(const std::string& party) {
  const auto [place, is_new] = places_.try_emplace(party, lifelines_.size());
  if (is_new) {
    lifelines_.push_back(party);
  }
  return place->second;
}

std::string ChartLayout::time_text(Nanoseconds time) const {
  constexpr Nanoseconds second = 1'000'000'000;
  return needs_nanoseconds_ ? fmt::format("{}.{:09}", time / second, time % second)
                            : fmt::format("{}.{:06}", time / second, time % second / 1000);
}

}  // namespace telsim::detail
