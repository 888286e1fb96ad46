#pragma once

#include <cstdint>
#include <ostream>
#include <string_view>
#include <vector>

namespace telsim::detail {

/// Streams JSON with its keys in the order given. Containers are laid out one member to a line down to
/// `line_depth`, and on one line below it.
class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out, std::size_t line_depth = 2) : out_{out}, line_depth_{line_depth} {}

  JsonWriter& key(std::string_view name);
  JsonWriter& text(std::string_view value);
  /// null for NaN.
  JsonWriter& number(double value);
  JsonWriter& whole(std::uint64_t value);
  JsonWriter& boolean(bool value);
  JsonWriter& begin_object() { return begin('{', '}'); }
  JsonWriter& begin_array() { return begin('[', ']'); }
  /// The outermost container ends its line.
  JsonWriter& end();

 private:
  struct Open {
    char closing;
    bool is_empty = true;
  };

  JsonWriter& begin(char opening, char closing);
  JsonWriter& raw(std::string_view json);

  std::ostream& out_;
  std::size_t line_depth_;
  std::vector<Open> open_;
  bool has_key_ = false;
};

}  // namespace telsim::detail
