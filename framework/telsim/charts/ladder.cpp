// The signal ladder for a terminal. Each arrow has its two parties' names at its ends, so that a row can be
// read without the heading, and lifelines can be added as they appear.
#include <algorithm>
#include <ostream>

#include <fmt/format.h>

#include <telsim/charts/formats.hpp>
#include <telsim/io/letters.hpp>
#include <telsim/io/plain_text.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_room_for_notes = 22;
constexpr std::size_t split_width = 9;

std::string repeated(std::string_view piece, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) {
    text += piece;
  }
  return text;
}

std::string padding(std::string_view text, std::size_t width) {
  return repeated(" ", width - std::min(width, display_width(text)));
}

std::string flush_left(const std::string& text, std::size_t width) {
  return text + padding(text, width);
}

std::string flush_right(const std::string& text, std::size_t width) {
  return padding(text, width) + text;
}

std::string arrow(const ChartRow& row, std::size_t length, bool points_right) {
  const std::string shaft = repeated(row.is_regional() ? "╌" : "─", length - 1);
  if (row.kind == ChartRow::Kind::lost) {
    return points_right ? shaft + "×" : "×" + shaft;
  }
  return points_right ? shaft + ">" : "<" + shaft;
}

/// What follows the name of a block that is both ends of a row.
std::string_view own_mark(const ChartRow& row) {
  return row.kind == ChartRow::Kind::timeout ? "*" : row.is_message() ? "<" : " ";
}

std::string note_in_text(const ChartNote& note) {
  return note.is_state() ? "[" + note.text + "]" : note.text;
}

class Ladder final : public RowWriter {
 public:
  Ladder(std::ostream& out, ChartOptions options) : out_{out}, options_{std::move(options)} {}

  void begin(ChartLayout& layout, const std::deque<ChartRow>& rows) override {
    layout_ = &layout;
    std::set<std::size_t> has_arrow_before;
    for (const ChartRow& row : rows) {
      time_width_ = std::max(time_width_, layout.time_text(row.time).size());
      call_width_ = std::max(call_width_, std::to_string(row.call).size());
      for (const ChartNote& note : row.notes) {
        note_width_ = std::clamp(display_width(note_in_text(note)), note_width_, max_room_for_notes);
      }
      if (!row.is_remark()) {
        name_width_ = std::max(name_width_, display_width(row.name));
        from_width_ = std::max(from_width_, display_width(row.from));
        to_width_ = std::max(to_width_, display_width(row.to));
        const auto [left, right] = std::minmax({layout.add(row.from), layout.add(row.to)});
        if (right == left + 1) {
          has_arrow_before.insert(right);
        }
      }
    }
    for (const std::string& party : layout.lifelines()) {
      add_lane(party, has_arrow_before.contains(lanes_.size()) ? 2 : 1);
    }
    is_list_ = !has_room(0);
    write_heading();
  }

  void write(const ChartRow& row) override {
    std::string line = lead(layout_->time_text(row.time), row.call != 0 ? std::to_string(row.call) : "");
    if (row.is_remark()) {
      write_line(line + (row.kind == ChartRow::Kind::alarm ? palette_.bad(row.name)
                                                           : palette_.paint("1;32", row.name)));
      return;
    }
    line += palette_.strong(flush_left(row.name, name_width_)) + "  ";
    line += !is_list_ && fits(row) ? rung(row) : flush_left(list_entry(row), parties_width());
    if (options_.splits_time) {
      for (const std::optional<Nanoseconds>& time : {row.delay, row.waiting, row.running}) {
        line += flush_right(time.value_or(0) != 0 ? duration_text(time.value_or(0)) : "-", split_width);
      }
    }
    write_with_notes(line, row);
  }

  void end() override {}

 private:
  struct Lane {
    std::size_t start;
    std::size_t end;

    std::size_t middle() const { return (start + end - 1) / 2; }
  };

  void add_lane(const std::string& party, std::size_t gap) {
    const std::size_t start = lanes_.empty() ? 0 : lanes_.back().end + gap;
    lanes_.push_back({start, start + std::max<std::size_t>(display_width(party), 1)});
  }

  std::size_t ladder_width() const { return lanes_.empty() ? 0 : lanes_.back().end + 1; }
  std::size_t parties_width() const { return is_list_ ? from_width_ + 4 + to_width_ : ladder_width(); }
  std::size_t lead_width() const { return lead("", "").size() + name_width_ + 2; }
  std::size_t splits_width() const { return options_.splits_time ? 3 * split_width : 0; }

  bool has_room(std::size_t more) const {
    return lead_width() + ladder_width() + more + splits_width() + 2 + note_width_ <= options_.width;
  }

  /// Adds the lifelines that the row needs, if there is room for them.
  bool fits(const ChartRow& row) {
    for (const std::string* party : {&row.from, &row.to}) {
      if (!layout_->find(*party)) {
        if (!has_room(display_width(*party) + 2)) {
          return false;
        }
        layout_->add(*party);
        add_lane(*party, 2);
      }
    }
    return true;
  }

  std::string lead(const std::string& time, const std::string& call) const {
    return flush_right(time, time_width_) + "  " +
           (layout_->shows_calls() ? flush_right(call, call_width_) + "  " : "");
  }

  /// The columns from `start` up to `end`, with nothing but lifelines in them.
  std::string lifelines(std::size_t start, std::size_t end) const {
    std::string text;
    for (const Lane& lane : lanes_) {
      if (lane.middle() >= start && lane.middle() < end) {
        text += repeated(" ", lane.middle() - start) + "│";
        start = lane.middle() + 1;
      }
    }
    return palette_.paint("2", text) + repeated(" ", end - start);
  }

  std::string rung(const ChartRow& row) const {
    const std::size_t from = layout_->add(row.from);
    const std::size_t to = layout_->add(row.to);
    const Lane& left = lanes_[std::min(from, to)];
    const Lane& right = lanes_[std::max(from, to)];
    if (from == to) {
      return lifelines(0, left.start) + palette_.strong(row.to) + std::string{own_mark(row)} +
             lifelines(left.end + 1, ladder_width());
    }
    const std::string line = palette_.paint("36", arrow(row, right.start - left.end, from < to));
    return lifelines(0, left.start) + palette_.strong(from < to ? row.from : row.to) + line +
           palette_.strong(from < to ? row.to : row.from) + lifelines(right.end, ladder_width());
  }

  std::string list_entry(const ChartRow& row) const {
    if (row.kind == ChartRow::Kind::timeout || row.kind == ChartRow::Kind::local) {
      return fmt::format("{}  {} {}", padding("", from_width_), own_mark(row), row.to);
    }
    return flush_right(row.from, from_width_) + " " + arrow(row, 2, true) + " " + row.to;
  }

  void write_heading() {
    if (!options_.title.empty()) {
      write_line(palette_.strong(printable(options_.title)) + "\n");
    }
    std::string line = lead("time (s)", "call") + flush_left("signal", name_width_) + "  ";
    std::string parties = is_list_ ? flush_right("from", from_width_) + "    to" : "";
    for (std::size_t i = 0; !is_list_ && i < lanes_.size(); ++i) {
      parties = flush_left(parties, lanes_[i].start) + layout_->lifelines()[i];
    }
    line += flush_left(parties, parties_width());
    if (options_.splits_time) {
      line += fmt::format("{1:>{0}}{2:>{0}}{3:>{0}}", split_width, "delay", "waiting", "running");
    }
    write_line(palette_.strong(line + "  [new state]"));
  }

  /// Notes that do not fit go on below, beside the lifelines.
  void write_with_notes(std::string line, const ChartRow& row) {
    const std::size_t indent = lead_width() + parties_width() + splits_width() + 2;
    std::size_t column = indent;
    line += "  ";
    for (const ChartNote& note : row.notes) {
      const std::string text = note_in_text(note);
      if (column > indent && column + 2 + display_width(text) > options_.width) {
        write_line(line);
        line = padding("", lead_width()) +
               (is_list_ ? padding("", parties_width()) : lifelines(0, ladder_width())) +
               padding("", splits_width() + 2);
        column = indent;
      } else if (column > indent) {
        line += "  ";
        column += 2;
      }
      line += note.is_state() ? palette_.notice(text) : note.is_fault() ? palette_.bad(text) : text;
      column += display_width(text);
    }
    write_line(line);
  }

  void write_line(std::string line) {
    line.erase(line.find_last_not_of(' ') + 1);
    out_ << line << '\n';
  }

  std::ostream& out_;
  ChartOptions options_;
  Palette palette_ = options_.palette;
  ChartLayout* layout_ = nullptr;
  std::vector<Lane> lanes_;
  bool is_list_ = false;
  // At least as wide as their headings.
  std::size_t time_width_ = 8;
  std::size_t call_width_ = 4;
  std::size_t name_width_ = 6;
  std::size_t from_width_ = 4;
  std::size_t to_width_ = 2;
  std::size_t note_width_ = 11;
};

}  // namespace

std::unique_ptr<RowWriter> make_ladder(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<Ladder>(out, options);
}

}  // namespace telsim::detail
