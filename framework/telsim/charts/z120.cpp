// The textual, event-oriented form of ITU-T Z.120's message sequence charts.
#include <ostream>

#include <fmt/format.h>

#include <telsim/charts/formats.hpp>
#include <telsim/io/plain_text.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

bool is_keyword(const std::string& name) {
  constexpr std::string_view keywords =
      " action after all alt as before begin bottom call comment concurrent condition connect create data "
      "decomposed def empty end endafter endbefore endconcurrent endexpr endinstance endmethod endmsc "
      "endmscdocument endsuspension env equalpar escape exc expr external final finalized found from gate in "
      "inf "
      "inherits initial inline inst instance int_boundary label language loop lost method msc mscdocument "
      "msg "
      "nestable nonnestable offset opt order origin otherwise out par parenthesis receive redefined "
      "reference "
      "related replyin replyout reset seq set shared starttimer stop stoptimer subst suspension text time "
      "timeout "
      "timer to top undef using utilities variables via virtual when wildcards ";
  return keywords.find(" " + lower_case(name) + " ") != std::string_view::npos;
}

/// Names cannot be quoted, so a byte that a name cannot hold becomes `.` and two hexadecimal digits, and a
/// keyword gets a `.` at its end. Different names stay different.
std::string name_for(std::string_view name) {
  std::string text;
  for (const unsigned char c : name) {
    const bool is_plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    // An underscore before white space would join the name to the next word.
    const bool is_inner_underscore = c == '_' && !name.ends_with('_');
    text +=
        is_plain || is_inner_underscore ? std::string(1, static_cast<char>(c)) : fmt::format(".{:02X}", c);
  }
  return is_keyword(text) ? text + "." : text;
}

std::string string_for(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) {
    quoted.append(c == '\'' ? 2 : 1, c);
  }
  return quoted + "'";
}

class Z120 final : public RowWriter {
 public:
  Z120(std::ostream& out, ChartOptions options) : out_{out}, options_{std::move(options)} {}

  void begin(ChartLayout& layout, const std::deque<ChartRow>& /*rows*/) override {
    layout_ = &layout;
    out_ << "msc trace" << (options_.title.empty() ? "" : " comment " + string_for(printable(options_.title)))
         << ";\n";
    for (const std::string& party : layout.lifelines()) {
      declare(party);
    }
  }

  void write(const ChartRow& row) override {
    const std::string time = layout_->time_text(row.time) + "s";
    if (row.is_remark()) {
      out_ << "  text " << string_for(time + " " + row.name) << ";\n";
      return;
    }
    for (const std::string* party : {&row.from, &row.to}) {
      if (!layout_->find(*party)) {
        layout_->add(*party);
        declare(*party);
      }
    }
    const std::string split = options_.splits_time ? split_text(row) : "";
    write_message(row,
                  time + (layout_->shows_calls() && row.call != 0 ? fmt::format(", call {}", row.call) : "") +
                      (split.empty() ? "" : ", " + split));
    for (const ChartNote& note : row.notes) {
      if (note.kind == Kind::timer_start || note.kind == Kind::timer_stop) {
        const char* verb = note.kind == Kind::timer_start ? "starttimer " : "stoptimer ";
        statement(row.to, verb + name_for(note.name) + timer_instance(row), note.text);
      } else if (!note.is_state()) {
        statement(row.to, "action " + string_for(note.text), "");
      }
    }
    for (const ChartNote& note : row.notes) {
      if (note.is_state()) {
        statement(row.to, "condition " + name_for(note.name), original(note.name));
      }
    }
  }

  void end() override {
    for (const std::string& party : layout_->lifelines()) {
      statement(party, "endinstance", "");
    }
    out_ << "endmsc;\n";
  }

 private:
  /// The name as the spec has it, if it had to be changed.
  static std::string original(const std::string& name) { return name_for(name) == name ? "" : name; }

  std::string timer_instance(const ChartRow& row) const {
    return layout_->shows_calls() && row.call != 0 ? fmt::format(",{}", row.call) : "";
  }

  void declare(const std::string& party) { statement(party, "instance", original(party)); }

  void write_message(const ChartRow& row, const std::string& time) {
    const std::string comment = original(row.name).empty() ? time : row.name + ", " + time;
    if (row.kind == ChartRow::Kind::timeout) {
      statement(row.to, "timeout " + name_for(row.name) + timer_instance(row), comment);
    } else if (row.is_message()) {
      const std::string message = fmt::format("{},{}", name_for(row.name), ++messages_);
      const bool is_lost = row.kind == ChartRow::Kind::lost;
      statement(row.from, fmt::format("out {} to {}{}", message, is_lost ? "lost " : "", name_for(row.to)),
                is_lost ? comment : "");
      if (!is_lost) {
        statement(row.to, fmt::format("in {} from {}", message, name_for(row.from)), comment);
      }
    } else if (!row.name.empty()) {
      statement(row.to, "action " + string_for("saved " + row.name), time);
    }
  }

  void statement(const std::string& party, const std::string& event, const std::string& comment) {
    out_ << fmt::format("  {}: {}{};\n", name_for(party), event,
                        comment.empty() ? "" : " comment " + string_for(comment));
  }

  std::ostream& out_;
  ChartOptions options_;
  ChartLayout* layout_ = nullptr;
  std::uint64_t messages_ = 0;
};

}  // namespace

std::unique_ptr<RowWriter> make_z120(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<Z120>(out, options);
}

}  // namespace telsim::detail
