// The sequence chart as SVG. It is laid out whole, since its size comes first.
#include <algorithm>
#include <ostream>

#include <fmt/format.h>

#include <telsim/charts/formats.hpp>
#include <telsim/io/escape.hpp>

namespace telsim::detail {
namespace {

// In pixels.
constexpr int margin = 16;
constexpr int label_size = 11;
constexpr int note_size = 10;
constexpr int row_height = 20;
constexpr int note_height = 15;
constexpr int head_height = 24;
constexpr int heads_apart = 640;
constexpr int loop_width = 18;

constexpr std::string_view ink = "#1f2933";
constexpr std::string_view faint = "#616e7c";
constexpr std::string_view regional_ink = "#0b7261";
constexpr std::string_view timer_ink = "#7b3fa0";
constexpr std::string_view state_ink = "#6b4a00";
constexpr std::string_view fault_ink = "#b3261e";

/// An estimate that holds for the usual sans-serif fonts.
int width_of(std::string_view text, int size) {
  double ems = 0;
  for (const unsigned char c : text) {
    const bool is_wide = c >= 0xe0 || c == 'M' || c == 'W' || c == 'm' || c == 'w';
    const bool is_capital = (c >= 'A' && c <= 'Z') || c >= 0xc0;
    ems += is_wide ? 0.95 : is_capital ? 0.72 : c >= 0x80 ? 0 : c == ' ' ? 0.3 : 0.54;
  }
  return static_cast<int>(ems * size) + 1;
}

std::string text_at(int x, int y, std::string_view text, std::string_view colour,
                    std::string_view more = "") {
  return fmt::format("<text x=\"{}\" y=\"{}\" fill=\"{}\"{}>{}</text>\n", x, y, colour, more, xml_text(text));
}

std::string box(int x, int y, int width, int height, std::string_view fill, std::string_view more = "") {
  return fmt::format("<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"{}\"{}/>\n", x, y, width,
                     height, fill, more);
}

std::string stroke(std::string_view path, std::string_view colour, bool is_dashed = false) {
  return fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.2\"{}/>\n", path, colour,
                     is_dashed ? " stroke-dasharray=\"5 3\"" : "");
}

/// Text on a white ground, so that no lifeline runs through it.
std::string label(int x, int y, std::string_view text, std::string_view colour, int size) {
  return box(x - 1, y - size + 1, width_of(text, size) + 2, size + 1, "#fff") +
         text_at(x, y, text, colour, size == label_size ? "" : fmt::format(" font-size=\"{}\"", size));
}

/// `direction` is 1 for right and -1 for left.
std::string arrowhead(int x, int y, int direction, std::string_view colour) {
  return fmt::format("<path d=\"M{} {}l{} -3.5v7z\" fill=\"{}\"/>\n", x, y, -8 * direction, colour);
}

std::string arrow(int from, int to, int y, std::string_view colour, bool is_dashed) {
  const int direction = to > from ? 1 : -1;
  return stroke(fmt::format("M{} {}H{}", from, y, to - 6 * direction), colour, is_dashed) +
         arrowhead(to, y, direction, colour);
}

/// Z.120's hourglass, with an arrow to the lifeline at `x`.
std::string timeout(int x, int y) {
  return arrow(x + loop_width, x, y, timer_ink, false) +
         stroke(fmt::format("M{} {}h8l-8 10h8z", x + loop_width - 4, y - 5), timer_ink);
}

int state_width(std::string_view state) {
  return width_of(state, note_size) + 14;
}

/// Z.120's hexagon.
std::string state_at(int x, int y, std::string_view state) {
  const int width = state_width(state);
  return fmt::format("<path d=\"M{} {}l5 -7h{}l5 7l-5 7h-{}z\" fill=\"#fff4d6\" stroke=\"#d9b04c\"/>\n",
                     x - width / 2, y, width - 10, width - 10) +
         text_at(x, y + 3, state, state_ink, R"( font-size="10" text-anchor="middle")");
}

std::string_view colour_of(const ChartNote& note) {
  const bool is_timer =
      note.kind == TraceEvent::Kind::timer_start || note.kind == TraceEvent::Kind::timer_stop;
  return note.is_fault() ? fault_ink : is_timer ? timer_ink : faint;
}

class Svg final : public RowWriter {
 public:
  Svg(std::ostream& out, ChartOptions options) : out_{out}, options_{std::move(options)} {}

  bool streams() const override { return false; }

  void begin(ChartLayout& layout, const std::deque<ChartRow>& rows) override {
    layout_ = &layout;
    for (const ChartRow& row : rows) {
      time_end_ = std::max(time_end_, margin + width_of(layout.time_text(row.time) + "  ", label_size));
    }
    place_lifelines(rows);
    y_ = margin;
    if (!options_.title.empty()) {
      y_ += 26;
      body_ += text_at(margin, y_ - 10, options_.title, ink, R"( font-size="16" font-weight="bold")");
      reach(margin + width_of(options_.title, 18));
    }
    draw_legend();
    top_ = y_ + head_height;
    draw_heads();
  }

  void write(const ChartRow& row) override {
    if (y_ - last_heads_ > heads_apart && !row.is_remark()) {
      draw_heads();
    }
    y_ += row_height;
    draw_time(row);
    if (row.is_remark()) {
      draw_remark(row);
      return;
    }
    draw_message(row);
    draw_notes(row);
  }

  void end() override {
    y_ += 10;
    const int width = right_ + margin;
    const int height = y_ + margin;
    const std::string title = options_.title.empty() ? "Sequence chart" : options_.title;
    out_ << fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
        "role=\"img\" "
        "font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" "
        "font-size=\"{2}\">\n<title>{3}</title>\n",
        width, height, label_size, xml_text(title));
    out_ << box(0, 0, width, height, "#fff");
    for (const int y : pauses_) {
      out_ << stroke(fmt::format("M{} {}H{}", margin, y, right_), "#e4e7eb");
    }
    for (const int x : places_) {
      out_ << stroke(fmt::format("M{} {}V{}", x, top_, y_), "#c3cad2");
    }
    out_ << body_ << "</svg>\n";
  }

 private:
  int gap_end() const { return time_end_ + 62; }
  int chart_start() const { return gap_end() + (layout_->shows_calls() ? 48 : 0) + 14; }
  int place_of(const std::string& party) const { return places_[layout_->add(party)]; }
  void reach(int x) { right_ = std::max(right_, x); }
  static int head_width(const std::string& party) { return std::max(width_of(party, 13) + 14, 46); }

  /// As close as their heads, their states and the labels between them allow.
  void place_lifelines(const std::deque<ChartRow>& rows) {
    const std::vector<std::string>& parties = layout_->lifelines();
    std::vector<int> half_widths(parties.size());
    std::vector<std::map<std::size_t, int>> min_distances(parties.size());
    for (const ChartRow& row : rows) {
      if (row.is_remark()) {
        continue;
      }
      const std::size_t to = layout_->add(row.to);
      const auto [left, right] = std::minmax({layout_->add(row.from), to});
      if (left != right) {
        min_distances[right][left] =
            std::max(min_distances[right][left], width_of(row.name, label_size) + 20);
      }
      for (const ChartNote& note : row.notes) {
        half_widths[to] = std::max(half_widths[to], note.is_state() ? state_width(note.text) / 2 : 0);
      }
    }
    reach(chart_start());
    for (std::size_t i = 0; i < parties.size(); ++i) {
      const int half_head = head_width(parties[i]) / 2;
      int x = chart_start() + std::max(half_head, half_widths[i]);
      if (i > 0) {
        x = places_.back() + std::max({head_width(parties[i - 1]) / 2 + half_head + 8,
                                       half_widths[i - 1] + 10, half_widths[i] + 10});
      }
      for (const auto& [left, distance] : min_distances[i]) {
        x = std::max(x, places_[left] + distance);
      }
      places_.push_back(x);
      reach(x + std::max(half_head, half_widths[i]));
    }
    chart_end_ = right_;
  }

  void draw_legend() {
    const int y = y_ + 8;
    int x = margin;
    const auto explain = [&](const std::string& symbol, int width, std::string_view meaning) {
      body_ += symbol + text_at(x + width + 6, y + 4, meaning, faint);
      x += width + width_of(meaning, label_size) + 24;
    };
    explain(arrow(x, x + 28, y, ink, false), 28, "signal");
    explain(arrow(x, x + 28, y, regional_ink, true), 28, "RP job or answer");
    explain(timeout(x, y), loop_width + 4, "timeout");
    explain(state_at(x + state_width("state") / 2, y, "state"), state_width("state"), "entered");
    reach(x - 18);
    y_ += 22;
  }

  /// They are repeated, so that some are in sight wherever the reader has scrolled to.
  void draw_heads() {
    y_ += 12;
    constexpr std::string_view heading = R"( text-anchor="end" font-weight="bold")";
    body_ += text_at(time_end_, y_ + 16, "time (s)", faint, heading) +
             text_at(gap_end(), y_ + 16, "step", faint, heading);
    if (layout_->shows_calls()) {
      body_ += text_at(gap_end() + 48, y_ + 16, "call", faint, heading);
    }
    for (std::size_t i = 0; i < places_.size(); ++i) {
      const std::string& party = layout_->lifelines()[i];
      const std::string_view fill = layout_->is_block(i)      ? "#dbe7f6"
                                    : layout_->is_regional(i) ? "#d8f0ea"
                                                              : "#eceff2";
      body_ += box(places_[i] - head_width(party) / 2, y_, head_width(party), head_height, fill,
                   R"( rx="3" stroke="#8795a4")");
      body_ += text_at(places_[i], y_ + 16, party, ink,
                       R"( font-size="12" font-weight="bold" text-anchor="middle")");
    }
    y_ += head_height + 4;
    last_heads_ = y_;
  }

  void draw_time(const ChartRow& row) {
    constexpr std::string_view flush_right = R"( text-anchor="end")";
    if (row.time != last_time_) {
      body_ += text_at(time_end_, y_ + 3, layout_->time_text(row.time), faint, flush_right);
      const Nanoseconds step = last_time_ < 0 ? 0 : row.time - last_time_;
      // A step that dwarfs the one before it starts a new phase of the call.
      const bool is_pause = last_step_ > 0 && step / 500 > last_step_;
      if (is_pause) {
        pauses_.push_back(y_ - 14);
      }
      if (step > 0) {
        body_ += text_at(gap_end(), y_ + 3, "+" + duration_text(step), is_pause ? ink : faint, flush_right);
      }
      last_step_ = step;
      last_time_ = row.time;
    }
    if (layout_->shows_calls() && row.call != 0) {
      body_ += text_at(gap_end() + 48, y_ + 3, std::to_string(row.call), faint, flush_right);
    }
    if (const std::string split = options_.splits_time ? split_text(row) : ""; !split.empty()) {
      body_ += label(chart_end_ + 10, y_ + 3, split, faint, note_size);
      reach(chart_end_ + 10 + width_of(split, note_size));
    }
  }

  void draw_remark(const ChartRow& row) {
    const bool is_alarm = row.kind == ChartRow::Kind::alarm;
    const int width = std::max(chart_end_ - chart_start(), width_of(row.name, 13) + 20);
    body_ += box(chart_start(), y_ - 10, width, 20, is_alarm ? "#fde7e5" : "#e3f4e1", R"( rx="3")");
    body_ += text_at(chart_start() + width / 2, y_ + 4, row.name, is_alarm ? fault_ink : "#1d6b2a",
                     R"( font-size="12" font-weight="bold" text-anchor="middle")");
    reach(chart_start() + width);
    y_ += 6;
  }

  void draw_message(const ChartRow& row) {
    const int from = place_of(row.from);
    const int to = place_of(row.to);
    const int width = width_of(row.name, label_size);
    if (from != to) {
      const bool is_lost = row.kind == ChartRow::Kind::lost;
      const std::string_view colour = is_lost ? fault_ink : row.is_regional() ? regional_ink : ink;
      // The name stands by the arrow's head, above the state that it leads to.
      body_ += label(to > from ? to - 12 - width : to + 12, y_ - 4, row.name, colour, label_size);
      if (is_lost) {
        const int end = to + (to > from ? -8 : 8);
        body_ += stroke(fmt::format("M{} {}H{}m-3 -3l6 6m0 -6l-6 6", from, y_, end), colour);
      } else {
        body_ += arrow(from, to, y_, colour, row.is_regional());
      }
      body_ += fmt::format("<circle cx=\"{}\" cy=\"{}\" r=\"2\" fill=\"{}\"/>\n", from, y_, colour);
    } else if (!row.name.empty()) {
      const bool is_timeout = row.kind == ChartRow::Kind::timeout;
      body_ += label(to + loop_width + 8, y_ + 3, row.name, is_timeout ? timer_ink : ink, label_size);
      body_ += is_timeout
                   ? timeout(to, y_)
                   : stroke(fmt::format("M{} {}h{}v8h-12", to, y_ - 8, loop_width), ink, !row.is_message()) +
                         arrowhead(to, y_, -1, ink);
      reach(to + loop_width + 8 + width);
    } else {
      y_ -= 12;
    }
  }

  void draw_notes(const ChartRow& row) {
    if (row.notes.empty()) {
      return;
    }
    const int lifeline = place_of(row.to);
    const int y = y_ + 13;
    int x = lifeline + 6;
    for (const ChartNote& note : row.notes) {
      if (note.is_state()) {
        body_ += state_at(lifeline, y, note.text);
        x = lifeline + state_width(note.text) / 2 + 6;
      } else {
        body_ += label(x, y + 3, note.text, colour_of(note), note_size);
        x += width_of(note.text, note_size) + 8;
      }
    }
    reach(x - 8);
    y_ += note_height;
  }

  std::ostream& out_;
  ChartOptions options_;
  ChartLayout* layout_ = nullptr;
  std::vector<int> places_;  ///< Of the lifelines.
  std::vector<int> pauses_;
  std::string body_;
  int time_end_ = margin + 50;
  int chart_end_ = 0;
  int right_ = 0;
  int top_ = 0;
  int y_ = 0;
  int last_heads_ = 0;
  Nanoseconds last_time_ = -1;
  Nanoseconds last_step_ = 0;
};

}  // namespace

std::unique_ptr<RowWriter> make_svg(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<Svg>(out, options);
}

}  // namespace telsim::detail
