#include <telsim/spec/context.hpp>

#include <algorithm>

#include <telsim/spec/literal.hpp>

namespace telsim::detail {

int Symbols::add(const std::string& name) {
  const auto [entry, is_new] = indexes_.emplace(name, size());
  if (is_new) {
    names_.push_back(name);
  }
  return entry->second;
}

int Symbols::find(std::string_view name) const {
  const auto found = indexes_.find(name);
  return found != indexes_.end() ? found->second : none;
}

int Symbols::require(const Tree& name, Diagnostics& diagnostics) const {
  const int index = name.is_scalar() ? find(name.text) : none;
  if (index == none) {
    diagnostics.unknown(name.place, kind_, read_name(name, diagnostics), names_);
  }
  return index;
}

std::string ModelContext::declare(const Tree& name) {
  has_odd_names = has_odd_names || !std::ranges::all_of(name.text, is_name_character);
  // Even a faulty name is kept as it is, so that it stays apart from the others.
  read_name(name, diagnostics);
  return name.text;
}

int ModelContext::signal(const Tree& name) {
  const int index = signals.add(read_name(name, diagnostics));
  if (index == std::ssize(model.signals)) {
    model.signals.push_back({.name = name.text, .place = name.place});
  }
  if (name.text == "any" || name.text == "continuous") {
    diagnostics.error(
        name.place, "`" + name.text + "` has a meaning of its own in a state; give the signal another name");
  }
  return index;
}

int ModelContext::outcome(const Tree& name) {
  const int index = outcomes.add(declare(name));
  if (index == std::ssize(model.outcomes)) {
    model.outcomes.push_back(name.text);
  }
  return index;
}

int DesignContext::add_site(Place place) {
  design.sites.push_back(place);
  return static_cast<int>(design.sites.size()) - 1;
}

int DesignContext::add_stream(const std::string& name) {
  const int use = ++stream_uses[name];
  design.streams.push_back(use == 1 ? name : name + "#" + std::to_string(use));
  return static_cast<int>(design.streams.size()) - 1;
}

int DesignContext::add_routine(std::string name, int block, int site, Actions actions) {
  design.routines.push_back({std::move(name), block, site, std::move(actions)});
  return static_cast<int>(design.routines.size()) - 1;
}

}  // namespace telsim::detail
