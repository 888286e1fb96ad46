// Making a change that --set, or a node's `set`, asks for.
#include <telsim/spec/document.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/spec/limits.hpp>

namespace telsim::detail {
namespace {

/// The longest key of `tree` that `path` starts with, since names may hold dots; or else the path's first
/// part.
std::string_view first_key(const Tree* tree, std::string_view path) {
  for (std::size_t end = path.size(); tree != nullptr && end != std::string_view::npos && end != 0;
       end = path.rfind('.', end - 1)) {
    if (tree->find(path.substr(0, end)) != nullptr) {
      return path.substr(0, end);
    }
  }
  return path.substr(0, path.find('.'));
}

class Editor {
 public:
  Editor(const Setting& setting, Diagnostics& diagnostics) : setting_{setting}, diagnostics_{diagnostics} {}

  /// `trail` is the keys that led to `tree`.
  TreePtr edit(const TreePtr& tree, std::string_view path, std::vector<std::string_view> trail) {
    // A node's settings are for its own spec, and are kept whole until that has been loaded.
    const bool is_for_node = trail.size() == 3 && trail[0] == "nodes" && trail[2] == "set";
    const std::string_view key =
        is_for_node || trail.size() > limits::nesting ? path : first_key(tree.get(), path);
    const bool is_last = key.size() == path.size();
    auto copy = std::make_shared<Tree>(tree ? *tree : Tree{.place = setting_.name->place});
    TreePtr* slot = slot_for(*copy, key, trail, is_last);
    if (slot == nullptr) {
      return tree;
    }
    if (is_last) {
      auto value = std::make_shared<Tree>(*setting_.value);
      value->replaced = *slot && (*slot)->replaced ? (*slot)->replaced : *slot;
      *slot = value;
      return copy;
    }
    trail.push_back(key);
    *slot = edit(*slot, path.substr(key.size() + 1), trail);
    return *slot ? copy : tree;
  }

 private:
  TreePtr* slot_for(Tree& tree, std::string_view key, const std::vector<std::string_view>& trail,
                    bool is_last) {
    const Place place = setting_.name->place;
    if (tree.is_list() || tree.is_scalar()) {
      for (std::size_t i = 0; i < tree.items.size(); ++i) {
        if (std::to_string(i) == key) {
          return &tree.items[i];
        }
      }
      diagnostics_.error(place, fmt::format("'{}' has no part '{}'; {}", trail.back(), key,
                                            tree.is_list() ? "it is a list, whose items count from 0"
                                                           : "it is a single value"));
      return nullptr;
    }
    for (Tree::Entry& entry : tree.entries) {
      if (entry.key->text == key) {
        return &entry.value;
      }
    }
    // An optional key may be added, for the reader to check. A new name is far more likely a misspelling.
    const bool is_name = trail.size() == 1
                             ? trail[0] != "run"
                             : trail.size() > 1 && !is_last && trail[0] != "nodes" && key != "with";
    if (is_name) {
      diagnostics_.unknown(place, fmt::format("entry of `{}` named", trail.back()), key, keys_of(&tree));
      return nullptr;
    }
    tree.kind = Tree::Kind::map;
    return &tree.entries.emplace_back(Tree::Entry{make_scalar(std::string{key}, place), nullptr}).value;
  }

  const Setting& setting_;
  Diagnostics& diagnostics_;
};

bool is_section(std::string_view name) {
  return std::ranges::find(section_names(), name) != section_names().end() && name != "include" &&
         name != "telsim";
}

/// Where in a node's entry a setting of that node belongs. Empty, with an error, if it could have no effect.
std::string path_in_node(const Tree& node, const std::string& path, Place place, Diagnostics& diagnostics) {
  const std::size_t dot = path.find('.');
  const std::string section = path.substr(0, dot);
  if (dot == std::string::npos || !is_section(section)) {
    return "params." + path;
  }
  if (section == "run" || section == "require" || section == "scenarios") {
    diagnostics.error(place,
                      fmt::format("a node's `{}` is not used; set the network's, as in {}", section, path));
    return {};
  }
  // What the network gives a node under `params` and `pools` takes the place of the node's own.
  const Tree* given = section == "params" || section == "pools" ? node.find(section) : nullptr;
  const Tree* value =
      given != nullptr ? given->find(first_key(given, std::string_view{path}.substr(dot + 1))) : nullptr;
  if (value != nullptr && section == "pools") {
    diagnostics.error(
        place, fmt::format("the network's pool {0} takes the place of this one; set {0}", value->text));
    return {};
  }
  return value != nullptr ? path : "set." + path;
}

}  // namespace

TreePtr apply_setting(const TreePtr& document, const Setting& setting, Diagnostics& diagnostics) {
  std::string path = setting.name->text;
  const Tree* parameters = document->find("params");
  const Tree* nodes = document->find("nodes");
  const std::string first{first_key(nodes, path)};
  // As in `need.voice` or `agents.count`, unless a node or a section has that name.
  const auto is_entry_of = [&](const Tree* section) {
    const bool is_free = !is_section(first) && (nodes == nullptr || nodes->find(first) == nullptr);
    return section != nullptr && section->find(is_free ? first_key(section, path) : path) != nullptr;
  };
  if (is_entry_of(parameters)) {
    path = "params." + path;
  } else if (is_entry_of(document->find("pools"))) {
    path = "pools." + path;
  } else if (nodes != nullptr && nodes->find(first) != nullptr && first != path) {
    const std::string inner =
        path_in_node(*nodes->find(first), path.substr(first.size() + 1), setting.name->place, diagnostics);
    if (inner.empty()) {
      return document;
    }
    path = fmt::format("nodes.{}.{}", first, inner);
  } else if (nodes != nullptr && first.ends_with(']') &&
             nodes->find(first.substr(0, first.rfind('['))) != nullptr) {
    diagnostics.error(setting.name->place,
                      "a setting holds for all nodes of an array; leave out the brackets, and use `index` in "
                      "the value to tell them apart");
    return document;
  } else if (first == path) {
    diagnostics.unknown(setting.name->place, "parameter", path, keys_of(parameters));
    return document;
  } else if (!is_section(first)) {
    std::vector<std::string> known = keys_of(nodes);
    known.insert(known.end(), section_names().begin(), section_names().end());
    diagnostics.unknown(setting.name->place, "section or node", first, known);
    return document;
  }
  // A number for an array of pools is the size of each.
  const Tree* pools = document->find("pools");
  const Tree* pool = pools != nullptr && path.starts_with("pools.") ? pools->find(path.substr(6)) : nullptr;
  if (pool != nullptr && pool->find("count") != nullptr && setting.value->is_scalar()) {
    path += ".size";
  }
  return Editor{setting, diagnostics}.edit(document, path, {});
}

}  // namespace telsim::detail
