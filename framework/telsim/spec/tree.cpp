#include <telsim/spec/tree.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/io/text.hpp>
#include <telsim/spec/limits.hpp>

namespace telsim::detail {
namespace {

std::string found_instead(const Tree& tree) {
  if (tree.is_scalar()) {
    const bool lacks_space = tree.text.find(':') != std::string::npos;
    return fmt::format("'{:.40}'{}", tree.text, lacks_space ? " (a colon needs a space after it)" : "");
  }
  return tree.is_list() ? "a list" : tree.is_map() ? "a mapping" : "nothing";
}

}  // namespace

const Tree::Entry* Tree::entry(std::string_view key) const {
  const auto found =
      std::ranges::find_if(entries, [&](const Entry& entry) { return entry.key->text == key; });
  return found != entries.end() ? &*found : nullptr;
}

const Tree* Tree::find(std::string_view key) const {
  const Entry* found = entry(key);
  return found != nullptr ? found->value.get() : nullptr;
}

TreePtr make_scalar(std::string text, Place place) {
  return std::make_shared<Tree>(Tree{.kind = Tree::Kind::scalar, .place = place, .text = std::move(text)});
}

std::size_t values_in(const Tree& tree) {
  std::size_t count = values_in(tree.text);
  for (const TreePtr& item : tree.items) {
    count += values_in(*item);
  }
  for (const Tree::Entry& entry : tree.entries) {
    count += values_in(*entry.key) + values_in(*entry.value);
  }
  return count;
}

Mapping::Mapping(const Tree& tree, std::string what, const std::vector<std::string>& keys,
                 Diagnostics& diagnostics)
    : tree_{tree}, what_{std::move(what)}, diagnostics_{diagnostics} {
  if (!tree.is_map() && !tree.is_empty()) {
    is_faulty_ = true;
    diagnostics.error(tree.place, fmt::format("{} is a mapping, such as {{{}: ...}}, but here is {}", what_,
                                              keys.front(), found_instead(tree)));
  }
  for (const Tree::Entry& entry : tree.entries) {
    const std::string& key = entry.key->text;
    // A key such as `x-defaults` is only a place for anchors.
    if (std::ranges::find(keys, key) == keys.end() && !key.starts_with("x-")) {
      is_faulty_ = true;
      const bool lacks_space = key.find(':') != std::string::npos;
      diagnostics.error(entry.key->place,
                        fmt::format("{} has no key '{}'; {}", what_, key,
                                    lacks_space ? "put a space after the colon" : suggest(key, keys)));
    }
  }
}

const Tree* Mapping::required(std::string_view key, std::string_view example) const {
  const Tree* value = tree_.find(key);
  if (value == nullptr && !is_faulty_) {
    diagnostics_.error(tree_.place, fmt::format("{} needs `{}`, as in `{}: {}`", what_, key, key, example));
  }
  return value;
}

void Mapping::forbid(std::string_view key, std::string_view why) const {
  if (const Tree::Entry* entry = tree_.entry(key)) {
    diagnostics_.error(entry->key->place, fmt::format("`{}` {}", key, why));
  }
}

const std::vector<Tree::Entry>& named_entries(const Tree* tree, std::string_view example,
                                              Diagnostics& diagnostics) {
  static const std::vector<Tree::Entry> nothing;
  if (tree == nullptr) {
    return nothing;
  }
  if (!tree->is_map() && !tree->is_empty()) {
    diagnostics.error(tree->place, fmt::format("a mapping belongs here, such as {{{}}}, but here is {}",
                                               example, found_instead(*tree)));
  }
  return tree->entries;
}

std::vector<std::string> keys_of(const Tree* tree) {
  std::vector<std::string> keys;
  if (tree != nullptr) {
    for (const Tree::Entry& entry : tree->entries) {
      keys.push_back(entry.key->text);
    }
  }
  return keys;
}

std::vector<const Tree*> items_of(const Tree* tree) {
  std::vector<const Tree*> items;
  if (tree != nullptr && tree->is_list()) {
    for (const TreePtr& item : tree->items) {
      items.push_back(item.get());
    }
  } else if (tree != nullptr && !tree->is_empty()) {
    items.push_back(tree);
  }
  return items;
}

std::string read_name(const Tree& tree, Diagnostics& diagnostics) {
  if (!tree.is_scalar() || tree.text.empty()) {
    diagnostics.error(tree.place, fmt::format("a name belongs here, but here is {}", found_instead(tree)));
    return {};
  }
  if (tree.text.size() > limits::name_bytes ||
      std::ranges::any_of(tree.text, [](unsigned char c) { return c < ' '; })) {
    diagnostics.error(tree.place,
                      fmt::format("a name is one line of at most {} bytes, without tabs; shorten this one",
                                  limits::name_bytes));
    return {};
  }
  return tree.text;
}

int read_word(const Tree& tree, std::string_view kind, const std::vector<std::string>& words,
              Diagnostics& diagnostics) {
  const std::string word = read_name(tree, diagnostics);
  const auto found = std::ranges::find(words, lower_case(word));
  if (found == words.end()) {
    diagnostics.unknown(tree.place, kind, word, words);
    return -1;
  }
  return static_cast<int>(found - words.begin());
}

bool read_flag(const Tree* tree, Diagnostics& diagnostics) {
  return tree != nullptr &&
         read_word(*tree, "truth value", {"false", "true", "no", "yes", "off", "on"}, diagnostics) % 2 == 1;
}

}  // namespace telsim::detail
