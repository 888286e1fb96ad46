#include <fmt/format.h>

#include <telsim/spec/scope.hpp>
#include <telsim/spec/sections.hpp>

namespace telsim::detail {
namespace {

/// `IAM`, or `B.IAM` for its arrival in the node B.
std::optional<MeasurePoint> read_point(const Tree& tree, DesignContext& context) {
  const Symbols& signals = context.shared.signals;
  const std::string& text = tree.text;
  const bool may_name_node = context.section("nodes") != nullptr && signals.find(text) == none;
  for (std::size_t dot = text.find('.'); may_name_node && dot != std::string::npos;
       dot = text.find('.', dot + 1)) {
    if (const int signal = signals.find(text.substr(dot + 1)); signal != none) {
      return MeasurePoint{signal, text.substr(0, dot), tree.place};
    }
  }
  const int signal = signals.require(tree, context.diagnostics);
  return signal != none ? std::optional{MeasurePoint{.signal = signal, .place = tree.place}} : std::nullopt;
}

void read_ends(const Tree& tree, MeasureDesign& measure, DesignContext& context) {
  const std::vector<const Tree*> starts = items_of(tree.find("from"));
  for (const Tree* from : starts) {
    if (from->text == "start" && starts.size() > 1) {
      context.diagnostics.error(from->place,
                                "`start` always comes first; write `from: start`, or leave it out");
    } else if (const auto point = from->text != "start" ? read_point(*from, context) : std::nullopt) {
      measure.from.push_back(*point);
    }
  }
  for (const Tree* to : items_of(tree.find("to"))) {
    if (to->text == "end" && context.shared.signals.find("end") == none) {
      measure.ends_with_call = true;
    } else if (const auto point = read_point(*to, context)) {
      measure.to.push_back(*point);
    }
  }
}

}  // namespace

void read_measures(DesignContext& context) {
  // Those between two signals come first, since each call keeps a start time for them.
  for (const bool is_recorded : {false, true}) {
    for (const Tree::Entry& entry : context.entries("measures")) {
      if ((entry.value->find("like") != nullptr) != is_recorded) {
        continue;
      }
      const Mapping keys{*entry.value, "a measure", {"from", "to", "like"}, context.diagnostics};
      MeasureDesign measure{
          .name = context.shared.declare(*entry.key), .place = entry.key->place, .is_recorded = is_recorded};
      if (is_recorded) {
        measure.type = Scope{context}.read(*keys["like"], std::nullopt).type;
        check_recordable(measure.type, keys["like"]->place, context.diagnostics);
        for (const char* key : {"from", "to"}) {
          keys.forbid(key, "does not go with `like`, which declares a measure for `record`");
        }
      } else {
        for (const Tree* end : {keys.required("from", "start"), keys.required("to", "SIGNAL")}) {
          if (end != nullptr && items_of(end).empty()) {
            read_name(*end, context.diagnostics);
          }
        }
      }
      context.measures.add(measure.name);
      context.design.measures.push_back(std::move(measure));
    }
  }
}

void check_recordable(Type type, Place place, Diagnostics& diagnostics) {
  if (const Enumeration* named = type.enumeration()) {
    diagnostics.error(
        place,
        fmt::format("named values have no mean; record a test such as `... == {}`, or use `run: {{by: ...}}`",
                    named->values.front()));
  }
}

void resolve_measures(DesignContext& context) {
  for (const Tree::Entry& entry : context.entries("measures")) {
    read_ends(*entry.value, context.design.measures[context.measures.find(entry.key->text)], context);
  }
}

}  // namespace telsim::detail
