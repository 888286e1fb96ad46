// The textual, event-oriented form of ITU-T Z.120's message sequence charts.
#include <algorithm>
#include <map>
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

/// The statements that are held back, so that an `out` can still go before them when its message arrives.
constexpr std::size_t statements_held = 50'000;

std::string statement(const std::string& party, const std::string& event, const std::string& comment) {
  return fmt::format("  {}: {}{};\n", name_for(party), event,
                     comment.empty() ? "" : " comment " + string_for(comment));
}

/// An RP job has its row from when it is sent, so only a note tells that it never got there.
bool never_arrives(const ChartRow& row) {
  return row.kind == ChartRow::Kind::lost ||
         (row.kind == ChartRow::Kind::rp_job && std::ranges::any_of(row.notes, &ChartNote::is_fault));
}

/// The order of an instance's statements is all that Z.120 knows of time. So a row is taken apart, and each
/// part is written where it happened.
class Z120 final : public RowWriter {
 public:
  Z120(std::ostream& out, ChartOptions options) : out_{out}, options_{std::move(options)} {}

  bool shows_departures() const override { return true; }

  void begin(ChartLayout& layout, const std::deque<ChartRow>& /*rows*/) override {
    layout_ = &layout;
    out_ << "msc trace" << (options_.title.empty() ? "" : " comment " + string_for(printable(options_.title)))
         << ";\n";
    for (const std::string& party : layout.lifelines()) {
      declare(party);
    }
  }

  void write(const ChartRow& row) override {
    write_all_but(statements_held);
    if (row.is_remark()) {
      held_.emplace(row.moment(), "  text " + string_for(seconds_of(row.moment()) + " " + row.name) + ";\n");
      return;
    }
    for (const std::string* party : {&row.from, &row.to}) {
      if (!layout_->find(*party)) {
        layout_->add(*party);
        declare(*party);
      }
    }
    if (row.kind == ChartRow::Kind::timeout) {
      hold(row.moment(), row.to, "timeout " + name_for(row.name) + timer_instance(row),
           comment_on(row, row.moment()));
    } else if (row.is_message()) {
      hold_message(row);
    } else if (!row.name.empty()) {
      hold(row.moment(), row.to, "action " + string_for("saved " + row.name), comment_on(row, row.moment()));
    }
    for (const ChartNote& note : row.notes) {
      hold_note(row, note);
    }
  }

  void end() override {
    write_all_but(0);
    for (const std::string& party : layout_->lifelines()) {
      out_ << statement(party, "endinstance", "");
    }
    out_ << "endmsc;\n";
  }

 private:
  /// The name as the spec has it, if it had to be changed.
  static std::string original(const std::string& name) { return name_for(name) == name ? "" : name; }

  std::string timer_instance(const ChartRow& row) const {
    return layout_->shows_calls() && row.call != 0 ? fmt::format(",{}", row.call) : "";
  }

  std::string seconds_of(Moment moment) const { return layout_->time_text(moment.time) + "s"; }

  std::string comment_on(const ChartRow& row, Moment moment) const {
    const std::string split = options_.splits_time ? split_text(row) : "";
    return (row.is_message() && !original(row.name).empty() ? row.name + ", " : "") + seconds_of(moment) +
           (layout_->shows_calls() && row.call != 0 ? fmt::format(", call {}", row.call) : "") +
           (split.empty() ? "" : ", " + split);
  }

  void declare(const std::string& party) { out_ << statement(party, "instance", original(party)); }

  void hold_message(const ChartRow& row) {
    const std::string message = fmt::format("{},{}", name_for(row.name), ++messages_);
    const Moment sent = row.sent.value_or(row.moment());
    const Moment received =
        row.kind == ChartRow::Kind::rp_job ? row.started.value_or(row.moment()) : row.moment();
    const bool is_overdue = sent < written_;
    const std::string departure = is_overdue ? ", sent at " + seconds_of(sent) : "";
    if (never_arrives(row)) {
      hold(is_overdue ? received : sent, row.from,
           fmt::format("out {} to lost {}", message, name_for(row.to)),
           comment_on(row, is_overdue ? received : sent) + departure);
      return;
    }
    if (!is_overdue) {
      hold(sent, row.from, fmt::format("out {} to {}", message, name_for(row.to)),
           sent.time != received.time ? seconds_of(sent) : "");
    }
    hold(received, row.to,
         fmt::format("in {} from {}{}", message, is_overdue ? "found " : "", name_for(row.from)),
         comment_on(row, received) + departure);
  }

  void hold_note(const ChartRow& row, const ChartNote& note) {
    if (note.kind == Kind::timer_start || note.kind == Kind::timer_stop) {
      const char* verb = note.kind == Kind::timer_start ? "starttimer " : "stoptimer ";
      hold(note.moment, row.to, verb + name_for(note.name) + timer_instance(row), note.text);
    } else if (note.is_state()) {
      hold(note.moment, row.to, "condition " + name_for(note.name), original(note.name));
    } else {
      hold(note.moment, row.to, "action " + string_for(note.text), "");
    }
  }

  void hold(Moment moment, const std::string& party, const std::string& event, const std::string& comment) {
    held_.emplace(moment, statement(party, event, comment));
  }

  void write_all_but(std::size_t kept) {
    for (; held_.size() > kept; held_.erase(held_.begin())) {
      written_ = held_.begin()->first;
      out_ << held_.begin()->second;
    }
  }

  std::ostream& out_;
  ChartOptions options_;
  ChartLayout* layout_ = nullptr;
  std::uint64_t messages_ = 0;
  std::multimap<Moment, std::string> held_;
  Moment written_;  ///< Of the last statement that has left.
};

}  // namespace

std::unique_ptr<RowWriter> make_z120(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<Z120>(out, options);
}

}  // namespace telsim::detail
