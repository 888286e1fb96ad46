#include <telsim/charts/row.hpp>

#include <fmt/format.h>

#include <telsim/model/expression.hpp>

namespace telsim::detail {

bool ChartNote::is_fault() const {
  using enum TraceEvent::Kind;
  return kind == unhandled || kind == dropped || kind == lost || kind == refused;
}

std::string duration_text(Nanoseconds duration) {
  return format_time(duration, 4);
}

std::string split_text(const ChartRow& row) {
  std::string text;
  for (const auto& [what, time] :
       {std::pair{"delay", row.delay}, {"waiting", row.waiting}, {"running", row.running}}) {
    if (time.value_or(0) != 0) {
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", what, duration_text(time.value_or(0)));
    }
  }
  return text;
}

}  // namespace telsim::detail
