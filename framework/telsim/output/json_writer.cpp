#include <telsim/output/json_writer.hpp>

#include <utility>

#include <telsim/io/escape.hpp>

namespace telsim::detail {

JsonWriter& JsonWriter::raw(std::string_view json) {
  if (!std::exchange(has_key_, false) && !open_.empty()) {
    const bool is_first = std::exchange(open_.back().is_empty, false);
    if (open_.size() <= line_depth_) {
      out_ << (is_first ? "\n" : ",\n") << std::string(open_.size() * 2, ' ');
    } else if (!is_first) {
      out_ << ", ";
    }
  }
  out_ << json;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  raw(json_string(name) + ": ");
  has_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::text(std::string_view value) {
  return raw(json_string(value));
}

JsonWriter& JsonWriter::number(double value) {
  return raw(json_number(value));
}

JsonWriter& JsonWriter::whole(std::uint64_t value) {
  return raw(std::to_string(value));
}

JsonWriter& JsonWriter::boolean(bool value) {
  return raw(value ? "true" : "false");
}

JsonWriter& JsonWriter::begin(char opening, char closing) {
  raw({&opening, 1});
  open_.push_back({closing});
  return *this;
}

JsonWriter& JsonWriter::end() {
  const Open closed = open_.back();
  open_.pop_back();
  if (!closed.is_empty && open_.size() < line_depth_) {
    out_ << '\n' << std::string(open_.size() * 2, ' ');
  }
  out_ << closed.closing << (open_.empty() ? "\n" : "");
  return *this;
}

}  // namespace telsim::detail
