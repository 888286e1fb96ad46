#include <telsim/explore/decisions.hpp>

#include <algorithm>

namespace telsim::detail {

std::string stream_name(const Node& node, int stream) {
  return node.model.prefix + node.design.streams[stream];
}

std::string decision_name(const Model& model, const Decision& decision) {
  switch (decision.kind) {
    case Decision::Kind::seize:
      return model.pools[decision.subject].name;
    case Decision::Kind::loss:
      return model.links[decision.subject].name;
    case Decision::Kind::link_up:
      return model.links[decision.subject].name + ".up";
    case Decision::Kind::processor_up:
      return model.processors[decision.subject].name + ".up";
    case Decision::Kind::chance:
    case Decision::Kind::choose:
      break;
  }
  return stream_name(*decision.node, decision.subject);
}

std::vector<std::string> option_words(Decision::Kind kind, const Design& design, int stream) {
  switch (kind) {
    case Decision::Kind::choose:
      return design.branch_names.at(stream);
    case Decision::Kind::seize:
      return {"fails", "succeeds"};
    case Decision::Kind::loss:
      return {"delivers", "loses"};
    case Decision::Kind::chance:
    case Decision::Kind::link_up:
    case Decision::Kind::processor_up:
      break;
  }
  return {"false", "true"};
}

void DecisionLog::add(const std::string& name, std::string word) {
  auto entry = std::ranges::find(entries, name, &decltype(entries)::value_type::first);
  if (entry == entries.end()) {
    entry = entries.insert(entry, {name, {}});
  }
  entry->second.push_back(std::move(word));
}

void DecisionLog::add(const Model& model, const Decision& decision, int option) {
  add(decision_name(model, decision),
      option_words(decision.kind, decision.node->design, decision.subject)[option]);
}

void DecisionLog::add(const Node& node, int stream, double value, Type type) {
  add(stream_name(node, stream), format_value(value, type, 15));
}

}  // namespace telsim::detail
