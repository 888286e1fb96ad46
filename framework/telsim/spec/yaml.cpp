// yaml-cpp's own nodes would keep duplicate keys, lose names such as Null and follow aliases without end,
// so the tree is built from its events.
#include <telsim/spec/yaml.hpp>

#include <algorithm>
#include <sstream>
#include <unordered_map>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <telsim/io/letters.hpp>
#include <telsim/io/text.hpp>
#include <telsim/spec/limits.hpp>
#include <telsim/spec/literal.hpp>

namespace telsim::detail {
namespace {

struct Refusal {
  Place place;
  std::string text;
};

Refusal too_deep(Place place) {
  return {place, fmt::format("this is nested more than {} deep; flatten it", limits::nesting)};
}

Refusal too_many_values(Place place) {
  return {place, fmt::format("with its aliases written out, this file has more than {} values; use fewer "
                             "aliases within aliases, and nodes for what repeats",
                             limits::values)};
}

bool is_plain(const Tree& tree) {
  return tree.is_scalar() && !tree.is_quoted;
}

bool is_merge(const Tree& key) {
  return is_plain(key) && key.text == "<<";
}

std::ptrdiff_t open_parentheses(std::string_view text) {
  return std::ranges::count(text, '(') - std::ranges::count(text, ')');
}

class Builder final : public YAML::EventHandler {
 public:
  Builder(const SourceFile& source, int file, Diagnostics& diagnostics)
      : source_{source}, file_{file}, diagnostics_{diagnostics} {}

  TreePtr root;

  Place place_of(const YAML::Mark& mark) const { return {file_, mark.line + 1, mark.column + 1}; }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // An absent value has the mark of whatever follows it, which may be a key named Null.
    const bool is_key = !open_.empty() && open_.back().tree.is_map() && open_.back().children.size() % 2 == 0;
    const std::string_view rest = text_from(place_of(mark));
    const std::string_view word = rest.substr(0, 4);
    const std::size_t after = rest.find_first_not_of(' ', word.size());
    const char follower = after == std::string_view::npos ? '\n' : rest[after];
    const bool is_word = std::string_view{is_key ? ":,}" : "\n#,]}"}.find(follower) != std::string_view::npos;
    if ((word == "Null" || word == "NULL" || word == "null") && is_word) {
      add({make_scalar(std::string{word}, place_of(mark)), 1, 0}, anchor);
      return;
    }
    const bool follows_key = !is_key && !open_.empty() && open_.back().tree.is_map();
    const Place place = follows_key ? open_.back().children.back()->place : place_of(mark);
    count(1, 0, place);
    add({std::make_shared<Tree>(Tree{.place = place}), 1, 0}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      throw Refusal{place_of(mark),
                    "this alias lies inside the value that it names, which would never end; remove it"};
    }
    count(found->second.size, found->second.depth, place_of(mark));
    add(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    check_tag(mark, tag);
    const std::size_t size = values_in(value);
    count(size, 0, place_of(mark));
    Tree scalar{.kind = Tree::Kind::scalar,
                .is_quoted = tag != "?",
                .place = place_of(mark),
                .text = usual_spelling(value)};
    if (scalar.text != value) {
      scalar.as_typed = value;
      // What was a no-break space may now trail.
      scalar.text.erase(scalar.is_quoted ? scalar.text.size() : scalar.text.find_last_not_of(' ') + 1);
    }
    add({std::make_shared<Tree>(std::move(scalar)), size, 0}, anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(Tree::Kind::list, mark, tag, anchor, style);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(Tree::Kind::map, mark, tag, anchor, style);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  /// With its size and depth as they would be with aliases written out.
  struct Value {
    TreePtr tree;
    std::size_t size;
    std::size_t depth;
  };

  struct Open {
    Tree tree;
    YAML::anchor_t anchor;
    bool is_flow;
    std::vector<TreePtr> children;
    std::size_t size = 1;
    std::size_t depth = 1;
  };

  std::size_t offset_of(Place place) const {
    const std::size_t line = std::clamp<std::size_t>(place.line, 1, source_.line_starts.size()) - 1;
    return std::min(source_.line_starts[line] + place.column - 1, source_.text.size());
  }
  std::string_view text_from(Place place) const {
    return std::string_view{source_.text}.substr(offset_of(place));
  }

  void check_tag(const YAML::Mark& mark, const std::string& tag) {
    const bool is_bare = tag == "!" && text_from(place_of(mark)).starts_with('!');
    if (tag == "!include") {
      diagnostics_.error(place_of(mark),
                         "there is no `!include`; write `include: [FILE]` at the top of the spec, "
                         "which merges in that file's sections");
    } else if (is_bare || (tag.size() > 1 && tag.front() == '!')) {
      diagnostics_.error(place_of(mark), fmt::format("YAML takes `!` for a tag; write `not {}`",
                                                     is_bare ? "..." : tag.substr(1)));
    }
  }

  void count(std::size_t size, std::size_t depth, Place place) {
    total_ += size;
    if (total_ > limits::values) {
      throw too_many_values(place);
    }
    if (open_.size() + depth > limits::nesting) {
      throw too_deep(place);
    }
  }

  void open(Tree::Kind kind, const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
            YAML::EmitterStyle::value style) {
    check_tag(mark, tag);
    count(1, 1, place_of(mark));
    open_.push_back({{.kind = kind, .place = place_of(mark)}, anchor, style == YAML::EmitterStyle::Flow});
  }

  void add(const Value& value, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      anchors_[anchor] = value;
    }
    if (open_.empty()) {
      if (root && !root->is_empty() && !value.tree->is_empty()) {
        throw Refusal{value.tree->place, "a second YAML document starts here; remove the `---` before it"};
      }
      root = root && value.tree->is_empty() ? root : value.tree;
      return;
    }
    Open& parent = open_.back();
    parent.children.push_back(value.tree);
    parent.size += value.size;
    parent.depth = std::max(parent.depth, value.depth + 1);
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    std::vector<TreePtr> children =
        done.is_flow ? rejoin(done.children, done.tree.is_map()) : std::move(done.children);
    if (done.tree.is_map()) {
      fill_map(done.tree, children);
    } else {
      done.tree.items = std::move(children);
    }
    add({std::make_shared<Tree>(std::move(done.tree)), done.size, done.depth}, done.anchor);
  }

  /// Within braces or brackets YAML splits `uniform(1s, 2s)` and `0,5s` at the comma. Both are put
  /// together again: the first to be read as meant, the second to be refused for what it is.
  std::vector<TreePtr> rejoin(const std::vector<TreePtr>& children, bool is_map) {
    const std::size_t stride = is_map ? 2 : 1;
    std::vector<TreePtr> joined;
    std::shared_ptr<Tree> growing;
    std::ptrdiff_t unclosed = 0;
    for (std::size_t i = 0; i + stride <= children.size(); i += stride) {
      const Tree& piece = *children[i];
      if (!joined.empty() && is_plain(*joined.back()) && is_plain(piece) &&
          (!is_map || children[i + 1]->is_empty())) {
        const Tree& before = *joined.back();
        const Tree& last = *children[i - (growing ? stride : 1)];
        const std::size_t typed = (last.as_typed.empty() ? last.text : last.as_typed).size();
        const bool touches = offset_of(piece.place) == offset_of(last.place) + typed + 1;
        if (unclosed > 0 || (touches && is_decimal_comma(before, piece, is_map))) {
          if (!growing) {
            growing =
                std::make_shared<Tree>(Tree{.kind = before.kind, .place = before.place, .text = before.text});
            joined.back() = growing;
          }
          growing->text += (touches ? "," : ", ") + piece.text;
          unclosed += open_parentheses(piece.text);
          continue;
        }
      }
      for (std::size_t k = i; k < i + stride; ++k) {
        joined.push_back(children[k]);
      }
      growing = nullptr;
      unclosed = open_parentheses(joined.back()->text);
    }
    return joined;
  }

  /// In a list, `[1,2]` and `[1s,2s]` are two items each, but `[0,5s]` is one.
  static bool is_decimal_comma(const Tree& before, const Tree& after, bool is_map) {
    const auto is_bare = [](const Tree& tree) {
      return tree.text.find_first_not_of("0123456789.") == std::string::npos;
    };
    return !before.text.empty() && is_digit(before.text.back()) && !after.text.empty() &&
           is_digit(after.text.front()) && (is_map || (is_bare(before) && !is_bare(after)));
  }

  /// `[a, b]` as a key is the same as `a, b`.
  TreePtr as_key(const TreePtr& key) {
    if (key->is_scalar()) {
      return key;
    }
    std::string text;
    for (const TreePtr& item : key->items) {
      text += (text.empty() ? "" : ", ") + item->text;
    }
    if (text.empty()) {
      diagnostics_.error(key->place, "a key must be a name; look for a stray colon, comma or brace");
      return nullptr;
    }
    return make_scalar(text, key->place);
  }

  void fill_map(Tree& map, const std::vector<TreePtr>& children) {
    std::unordered_map<std::string_view, Place> own;
    std::vector<Tree::Entry> written;
    for (std::size_t i = 0; i + 1 < children.size(); i += 2) {
      const TreePtr key = as_key(children[i]);
      if (!key) {
        continue;
      }
      const auto [first, is_new] =
          is_merge(*key) ? std::pair{own.end(), true} : own.emplace(key->text, key->place);
      if (is_new) {
        written.push_back({key, children[i + 1]});
      } else {
        diagnostics_.duplicate(key->place, key->text, first->second);
      }
    }
    for (const Tree::Entry& entry : written) {
      if (!is_merge(*entry.key)) {
        map.entries.push_back(entry);
        continue;
      }
      for (const Tree* merged : items_of(entry.value.get())) {
        for (const Tree::Entry& inherited : named_entries(merged, "cp: 10", diagnostics_)) {
          if (own.emplace(inherited.key->text, inherited.key->place).second) {
            map.entries.push_back(inherited);
          }
        }
      }
    }
  }

  const SourceFile& source_;
  int file_;
  Diagnostics& diagnostics_;
  std::vector<Open> open_;
  std::unordered_map<YAML::anchor_t, Value> anchors_;
  std::size_t total_ = 0;
};

std::string_view without_comment(std::string_view line) {
  line =
      line.substr(0, std::min({line.starts_with('#') ? 0 : line.size(), line.find(" #"), line.find("\t#")}));
  return line.substr(0, line.find_last_not_of(" \t") + 1);
}

/// Its layout has no meaning, so tabs are as good as spaces.
bool is_in_braces(const SourceFile& source) {
  for (int number = 1; number <= std::ssize(source.line_starts); ++number) {
    const std::string_view line = without_comment(source.line(number));
    if (const std::size_t start = line.find_first_not_of(" \t");
        start != std::string_view::npos && line != "---") {
      return line[start] == '{';
    }
  }
  return false;
}

/// With spaces for the tabs that indent nothing of importance, but that yaml-cpp would refuse.
std::string without_idle_tabs(const SourceFile& source) {
  const bool is_json = is_in_braces(source);
  std::string text = source.text;
  for (const std::size_t start : source.line_starts) {
    const std::size_t end = std::min(text.find_first_not_of(" \t", start), text.size());
    if (is_json || end == text.size() || text[end] == '\n' || text[end] == '#') {
      text.replace(start, end - start, end - start, ' ');
    }
  }
  return text;
}

/// Faults that yaml-cpp reports obscurely, or lets through with another meaning.
bool check_lines(const SourceFile& source, int file, Diagnostics& diagnostics) {
  bool is_clean = true;
  const bool may_have_tabs = is_in_braces(source);
  for (int number = 1; number <= std::ssize(source.line_starts); ++number) {
    const std::string_view line = without_comment(source.line(number));
    const auto object = [&](std::size_t column, const char* text) {
      diagnostics.error({file, number, static_cast<int>(column) + 1}, text);
      is_clean = false;
    };
    const std::size_t start = std::min(line.find_first_not_of(" \t"), line.size());
    if (const std::size_t tab = line.substr(0, start).find('\t');
        tab != std::string_view::npos && !may_have_tabs) {
      object(tab, "a tab in the indentation, which YAML does not allow; indent with spaces");
    } else if (line.substr(start).starts_with("\u00a0")) {
      object(start, "a no-break space in the indentation, as pasted from a page; indent with plain spaces");
    } else if (const std::size_t colon = line.find(":\u00a0");
               colon != std::string_view::npos && colon == line.find(':')) {
      object(colon + 1, "a no-break space after the colon, as pasted from a page; type a plain space");
    } else if (line.starts_with("```")) {
      object(0, "this line is Markdown, not YAML; remove it");
    }
    if (const std::size_t key = line.find("next: -"); key != std::string_view::npos) {
      const std::string_view rest = line.substr(key + 7);
      if (rest.empty() || rest.find_first_of(" ,}") == 0) {
        object(key + 6, "`next: -` is not needed; leave `next` out to stay in the state");
      }
    }
  }
  return is_clean;
}

/// yaml-cpp scans all of a value in brackets before it gives the first event, at hundreds of bytes for each
/// mark. Brackets in quoted text count too, so this refuses only what is far past a limit.
void check_brackets(const SourceFile& source, int file) {
  std::size_t depth = 0;
  std::size_t items = 0;
  for (int number = 1; number <= std::ssize(source.line_starts); ++number) {
    for (const char c : without_comment(source.line(number))) {
      const bool opens = c == '[' || c == '{';
      depth = depth + (opens ? 1 : 0) - ((c == ']' || c == '}') && depth > 0 ? 1 : 0);
      items += opens || (depth > 0 && (c == ',' || c == ':')) ? 1 : 0;
      if (depth > 100 * limits::nesting) {
        throw too_deep({file, number, 1});
      }
      if (items > limits::values) {
        throw too_many_values({file, number, 1});
      }
    }
  }
}

std::string explain(const YAML::Exception& error) {
  if (error.msg.find("alias") != std::string::npos) {
    return "a bare `*` starts an alias in YAML; write `any` for every state or every signal";
  }
  if (error.msg.find("anchor is not defined") != std::string::npos) {
    return "a `*` starts an alias in YAML, and this one names no earlier &anchor; write `any` for every "
           "state or every signal";
  }
  if (error.msg.find("flow") != std::string::npos) {
    return "a brace or bracket here or on an earlier line is not closed, or a comma is missing; text that "
           "holds [ ] { } must be quoted";
  }
  return fmt::format("this is not valid YAML ({}); check the indentation, and quote text that holds ': '",
                     error.msg);
}

}  // namespace

int first_with_letters(const SourceFile& source, const std::vector<std::size_t>& lines) {
  for (const std::size_t line : lines) {
    const std::u32string text = to_code_points(without_comment(source.line(static_cast<int>(line))));
    if (std::ranges::any_of(text, [](char32_t c) { return c > U'\u00A0' && c != U'\u00B5'; })) {
      return static_cast<int>(line);
    }
  }
  return 0;
}

TreePtr parse_yaml(const std::vector<SourceFile>& files, int file, Diagnostics& diagnostics) {
  const SourceFile& source = files[file];
  if (!check_lines(source, file, diagnostics)) {
    return nullptr;
  }
  Builder builder{source, file, diagnostics};
  try {
    check_brackets(source, file);
    std::istringstream stream{without_idle_tabs(source)};
    YAML::Parser parser{stream};
    // Bounded, since yaml-cpp finds empty documents without end at a stray comma.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents == 100) {
        throw Refusal{{file, 1, 1}, "this is not valid YAML; look for a comma outside any brackets"};
      }
    }
    return builder.root ? builder.root : std::make_shared<Tree>(Tree{.place = {file, 1, 1}});
  } catch (const Refusal& refusal) {
    diagnostics.error(refusal.place, refusal.text);
  } catch (const YAML::Exception& error) {
    diagnostics.error(error.mark.is_null() ? Place{file, 1, 1} : builder.place_of(error.mark),
                      explain(error));
  }
  return nullptr;
}

}  // namespace telsim::detail
