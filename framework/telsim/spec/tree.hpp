#pragma once

#include <memory>
#include <string>
#include <vector>

#include <telsim/spec/diagnostics.hpp>

namespace telsim::detail {

struct Tree;
using TreePtr = std::shared_ptr<const Tree>;

/// A YAML value with its place. Aliases share their trees; merges are done, and keys are unique scalars.
struct Tree {
  enum class Kind : std::uint8_t { empty, scalar, list, map };

  struct Entry {
    TreePtr key;
    TreePtr value;
  };

  bool is_empty() const { return kind == Kind::empty; }
  bool is_scalar() const { return kind == Kind::scalar; }
  bool is_list() const { return kind == Kind::list; }
  bool is_map() const { return kind == Kind::map; }
  /// Null if this is no map, or lacks the key.
  const Entry* entry(std::string_view key) const;
  const Tree* find(std::string_view key) const;

  Kind kind = Kind::empty;
  bool is_quoted = false;
  Place place;
  std::string text;
  std::string as_typed;  ///< Only if `text` has the usual spelling in its place. Paths need it.
  std::vector<TreePtr> items;
  std::vector<Entry> entries;
  TreePtr replaced;  ///< What a setting has put this in the place of.
};

TreePtr make_scalar(std::string text, Place place);

/// How many values a text counts as.
inline std::size_t values_in(std::string_view text) {
  return 1 + text.size() / 16;
}
/// With its aliases written out.
std::size_t values_in(const Tree& tree);

/// Reads a mapping whose keys are fixed, and objects to any other.
class Mapping {
 public:
  /// `what` is for messages: "a transition". An empty value is a mapping without keys.
  Mapping(const Tree& tree, std::string what, const std::vector<std::string>& keys, Diagnostics& diagnostics);

  const Tree* operator[](std::string_view key) const { return tree_.find(key); }
  /// Null, with an error, if it is missing.
  const Tree* required(std::string_view key, std::string_view example) const;
  /// An error if the key is there. `why` completes "`key` ...".
  void forbid(std::string_view key, std::string_view why) const;

 private:
  const Tree& tree_;
  std::string what_;
  Diagnostics& diagnostics_;
  bool is_faulty_ = false;  // A misspelt key is probably the missing one.
};

/// The entries of a mapping whose keys are the user's names; none, with an error, if it is something else.
const std::vector<Tree::Entry>& named_entries(const Tree* tree, std::string_view example,
                                              Diagnostics& diagnostics);

/// The keys of a mapping, which may be null.
std::vector<std::string> keys_of(const Tree* tree);

/// The items of a list. A single value stands for a list of one, and nothing for an empty list.
std::vector<const Tree*> items_of(const Tree* tree);

/// The text of a scalar that is to be a name; empty, with an error, if it cannot be one.
std::string read_name(const Tree& tree, Diagnostics& diagnostics);

/// The index in `words` of a scalar's text, in any letter case; -1, with an error, if it is none of them.
int read_word(const Tree& tree, std::string_view kind, const std::vector<std::string>& words,
              Diagnostics& diagnostics);

/// False if `tree` is null.
bool read_flag(const Tree* tree, Diagnostics& diagnostics);

}  // namespace telsim::detail
