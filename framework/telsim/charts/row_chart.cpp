#include <telsim/charts/row_chart.hpp>

#include <unordered_map>

#include <fmt/format.h>

#include <telsim/io/plain_text.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

/// Empty for an event that makes no note.
std::string note_text(const TraceEvent& event) {
  switch (event.kind) {
    case Kind::state:
      return std::string{event.name};
    case Kind::timer_start:
      return fmt::format("start {} {}", event.name, duration_text(event.duration));
    case Kind::timer_stop:
      return fmt::format("stop {}", event.name);
    case Kind::seized:
      return fmt::format("seize {}", event.name);
    case Kind::refused:
      return fmt::format("none free in {}", event.name);
    case Kind::queued:
      return fmt::format("queue for {}", event.name);
    case Kind::released:
      return fmt::format("release {}", event.name);
    case Kind::outcome:
      return fmt::format("outcome {}", event.name);
    case Kind::saved:
    case Kind::ignored:
    case Kind::unhandled:
      return fmt::format("{} in {}", name_of(event.kind), event.detail);
    case Kind::dropped:
      return fmt::format("dropped by {}", event.detail);
    case Kind::lost:
      return fmt::format("lost on {}", event.detail);
    case Kind::preempted:
      return fmt::format("preempted from {}", event.name);
    case Kind::late:
      return fmt::format("{} is too late for call {}", event.name, event.detail);
    case Kind::signal:
    case Kind::timeout:
    case Kind::rp_answer:
    case Kind::cp_job:
    case Kind::cp_answer:
    case Kind::rp_job:
    case Kind::call_start:
    case Kind::call_end:
    case Kind::stall:
    case Kind::sent:
    case Kind::interrupted:
    case Kind::resumed:
    case Kind::rp_start:
    case Kind::failed:
    case Kind::recovered:
    case Kind::resized:
      break;
  }
  return {};
}

void append_note(std::vector<ChartNote>& notes, ChartNote note) {
  const bool follows_stop =
      !notes.empty() && notes.back().kind == Kind::timer_stop && notes.back().name == note.name;
  if (note.kind == Kind::timer_start && follows_stop) {
    notes.pop_back();
    note.text.insert(0, "re");
  }
  // The state comes first, since it is what a reader looks for.
  const auto place = note.is_state() ? notes.begin() : notes.end();
  notes.insert(place, std::move(note));
}

/// Remembers something about the latest messages only, since some are never heard of again.
template <class Value>
class ByMessage {
 public:
  explicit ByMessage(std::size_t most = 100'000) : max_{most} {}

  void put(std::uint32_t message, Value value) {
    values_[message] = value;
    if (values_.size() > max_) {
      values_.erase(values_.begin());
    }
  }

  std::optional<Value> take(std::uint32_t message) {
    const auto node = values_.extract(message);
    return node ? std::optional{node.mapped()} : std::nullopt;
  }

 private:
  std::size_t max_;
  std::map<std::uint32_t, Value> values_;
};

class RowChart final : public Chart {
 public:
  RowChart(std::unique_ptr<RowWriter> writer, ChartOptions options)
      : writer_{std::move(writer)},
        options_{std::move(options)},
        follows_departures_{options_.splits_time || writer_->shows_departures()} {}

  void observe(const TraceEvent& event) override {
    now_ = {event.time, now_.order + 1};
    if (follows_departures_) {
      follow_departures(event);
    }
    if (event.is_arrival() || event.kind == Kind::rp_job) {
      add_message(event);
    } else if (const std::string text = note_text(event); !text.empty()) {
      add_note(event, text);
    } else {
      add_times(event);
      add_remark(event);
    }
    previous_kind_ = event.kind;
  }

  void finish(std::string_view remark) override {
    const auto add_alarm = [&](std::string text) {
      rows_.push_back({.kind = ChartRow::Kind::alarm,
                       .time = std::min(now_.time, options_.filter.to),
                       .name = std::move(text),
                       .order = now_.order});
    };
    if (left_out_ != 0) {
      add_alarm(fmt::format("{} more steps are left out", left_out_));
    }
    if (!remark.empty()) {
      add_alarm(printable(remark));
    }
    begin(true);
    while (!rows_.empty()) {
      write_oldest();
    }
    writer_->end();
  }

  std::uint64_t steps_left_out() const override { return left_out_; }

 private:
  struct Departure {
    Moment moment;
    bool awaits_device;
  };

  /// Forgets the timeout of a timer that is stopped, since it will never arrive.
  void follow_departures(const TraceEvent& event) {
    if (event.kind == Kind::sent) {
      departures_.put(event.message, {now_, previous_kind_ == Kind::queued});
      if (previous_kind_ == Kind::timer_start) {
        timers_[{event.call, std::string{event.to}, std::string{event.name}}] = event.message;
      }
    } else if (event.kind == Kind::timeout || event.kind == Kind::timer_stop) {
      // A shared block's timer belongs to no call, whichever call stops it.
      for (const std::uint64_t call : {event.call, std::uint64_t{0}}) {
        const auto timer = timers_.extract({call, std::string{event.to}, std::string{event.name}});
        if (timer && event.kind == Kind::timer_stop) {
          departures_.take(timer.mapped());
        }
      }
    }
  }

  /// Of a signal or of an RP's answer that will never arrive.
  std::optional<Moment> take_departure_of_lost(std::uint32_t message) {
    std::optional<Departure> departure = departures_.take(message);
    departure = departure ? departure : answers_.take(message);
    return departure ? std::optional{departure->moment} : std::nullopt;
  }

  void add_message(const TraceEvent& event) {
    const ChartRow::Kind kind = event.kind == Kind::signal      ? ChartRow::Kind::signal
                                : event.kind == Kind::timeout   ? ChartRow::Kind::timeout
                                : event.kind == Kind::rp_answer ? ChartRow::Kind::rp_answer
                                                                : ChartRow::Kind::rp_job;
    const std::optional<Departure> departure =
        (event.kind == Kind::rp_answer ? answers_ : departures_).take(event.message);
    running_ = event.is_arrival() ? event.message : running_;
    if (ChartRow* row = add_row(event, kind, event.message)) {
      if (event.is_arrival() && !event.detail.empty()) {
        row->notes.push_back({event.kind, row->name, printable(event.detail), now_});
      }
      row->is_from_source = event.call == newest_call_ && event.from == newest_source_;
      if (departure) {
        (departure->awaits_device ? row->waiting : row->delay) = event.time - departure->moment.time;
        // A pool sends its grant when a device falls free, not when the call joins the queue.
        row->sent = departure->awaits_device ? now_ : departure->moment;
      }
    }
  }

  void add_note(const TraceEvent& event, const std::string& text) {
    const bool is_fate = event.kind >= Kind::saved && event.kind <= Kind::lost;
    const bool is_of_pool = event.kind >= Kind::seized && event.kind <= Kind::released;
    const std::uint32_t message = is_fate ? event.message : is_of_pool ? running_ : event.cause;
    running_ = event.cause != 0 ? event.cause : running_;
    const bool is_lost = event.kind == Kind::lost || event.kind == Kind::dropped;
    const std::optional<Moment> sent = is_lost ? take_departure_of_lost(message) : std::nullopt;
    ChartRow* row = row_of(message, event);
    if (row != nullptr && (row->to != event.to || row->call != event.call)) {
      row = nullptr;
    }
    if (row == nullptr) {
      row = add_row(event, is_lost ? ChartRow::Kind::lost : ChartRow::Kind::local, is_of_pool ? 0 : message);
      if (row != nullptr && is_lost) {
        row->sent = sent;
      } else if (row != nullptr) {
        row->from = row->to;
        row->name = is_fate ? row->name : "";
      }
    }
    if (row != nullptr) {
      append_note(row->notes, {event.kind, printable(event.name), printable(text), now_});
      if (event.kind == Kind::saved) {
        saved_.put(message, {row->time, row->name});
      }
    }
    if (is_fate) {
      open_.erase(message);
    }
  }

  void add_times(const TraceEvent& event) {
    if (event.kind == Kind::cp_job || event.kind == Kind::rp_start) {
      if (ChartRow* row = row_of(event.message, event)) {
        row->waiting = row->waiting.value_or(0) + event.time - row->time;
        row->running = event.duration;
        row->started = now_;
      }
      if (event.kind == Kind::rp_start && follows_departures_) {
        answers_.put(event.message, {{event.time + event.duration, now_.order}, false});
      }
    } else if (event.kind == Kind::interrupted) {
      interruptions_.put(event.message, event.time);
    } else if (event.kind == Kind::resumed) {
      const Nanoseconds since = interruptions_.take(event.message).value_or(event.time);
      if (ChartRow* row = row_of(event.message, event)) {
        row->waiting = row->waiting.value_or(0) + event.time - since;
      }
    } else if (event.kind == Kind::cp_answer) {
      running_ = event.message;
      // Only a job on shared servers takes longer than its waits and its cost.
      if (const auto row = open_.find(event.message);
          row != open_.end() && row->second->kind != ChartRow::Kind::local) {
        ChartRow& done = *row->second;
        done.waiting = std::max(done.waiting.value_or(0), event.time - done.time - event.duration);
      }
    }
  }

  void add_remark(const TraceEvent& event) {
    const auto remark = [&](ChartRow::Kind kind, const std::string& text) {
      if (ChartRow* row = add_row(event, kind, 0)) {
        row->name = printable(text);
      }
    };
    if (event.kind == Kind::call_start) {
      newest_call_ = event.call;
      newest_source_ = event.from;
    } else if (event.kind == Kind::call_end) {
      remark(ChartRow::Kind::remark,
             fmt::format("call {} ends after {}: {}{}", event.call, duration_text(event.duration), event.name,
                         event.detail.empty() ? "" : fmt::format(" ({})", event.detail)));
    } else if (event.kind == Kind::resized) {
      remark(ChartRow::Kind::remark, fmt::format("{} is resized to {}", event.name, event.detail));
    } else if (event.kind == Kind::stall) {
      remark(ChartRow::Kind::alarm,
             fmt::format("call {} stalls after {}: {}", event.call, event.name, event.detail));
    } else if (event.kind == Kind::failed) {
      remark(ChartRow::Kind::alarm, fmt::format("{} fails", event.name));
    } else if (event.kind == Kind::recovered) {
      remark(ChartRow::Kind::remark, fmt::format("{} recovers", event.name));
    }
  }

  /// The row that gathers what happens to a message. One that was saved gets a new row when it is taken up.
  ChartRow* row_of(std::uint32_t message, const TraceEvent& event) {
    if (const auto found = open_.find(message); found != open_.end()) {
      return found->second;
    }
    const auto saved = saved_.take(message);
    if (!saved) {
      return nullptr;
    }
    const std::string_view block = event.kind == Kind::cp_job ? event.from : event.to;
    ChartRow* row =
        add_row({.time = event.time, .call = event.call, .name = saved->second, .from = block, .to = block},
                ChartRow::Kind::local, message);
    if (row != nullptr) {
      row->waiting = event.time - saved->first;
      row->notes.push_back({Kind::resumed, row->name, "taken up", now_});
    }
    return row;
  }

  /// Null if it is not to be shown.
  ChartRow* add_row(const TraceEvent& event, ChartRow::Kind kind, std::uint32_t message) {
    open_.erase(message);
    if (!options_.filter.passes(event)) {
      return nullptr;
    }
    if (rows_.size() == rows_held) {
      if (!writer_->streams()) {
        left_out_ += kind != ChartRow::Kind::local ? 1 : 0;
        return nullptr;
      }
      begin(false);
      write_oldest();
    }
    ChartRow& row = rows_.emplace_back(ChartRow{kind, event.time, event.call, printable(event.name),
                                                printable(event.from), printable(event.to)});
    row.order = now_.order;
    messages_.push_back(message);
    if (message != 0) {
      open_[message] = &row;
    }
    return &row;
  }

  void begin(bool is_whole) {
    if (!layout_) {
      writer_->begin(layout_.emplace(rows_, is_whole), rows_);
    }
  }

  void write_oldest() {
    writer_->write(rows_.front());
    if (!messages_.empty()) {
      if (const auto found = open_.find(messages_.front());
          found != open_.end() && found->second == &rows_.front()) {
        open_.erase(found);
      }
      messages_.pop_front();
    }
    rows_.pop_front();
  }

  std::unique_ptr<RowWriter> writer_;
  ChartOptions options_;
  bool follows_departures_;
  std::optional<ChartLayout> layout_;
  std::deque<ChartRow> rows_;
  std::deque<std::uint32_t> messages_;  ///< Of each row.
  std::unordered_map<std::uint32_t, ChartRow*> open_;
  ByMessage<Departure> departures_{4'000'000};
  ByMessage<Departure> answers_;
  std::map<std::tuple<std::uint64_t, std::string, std::string>, std::uint32_t>
      timers_;  ///< Running: call, block, name.
  ByMessage<Nanoseconds> interruptions_;
  ByMessage<std::pair<Nanoseconds, std::string>> saved_;
  std::uint32_t running_ = 0;  ///< The message whose transition is having its effect.
  Kind previous_kind_ = Kind::signal;
  std::uint64_t newest_call_ = 0;
  std::string newest_source_;
  std::uint64_t left_out_ = 0;
  Moment now_;
};

}  // namespace

std::unique_ptr<Chart> chart_of_rows(std::unique_ptr<RowWriter> writer, const ChartOptions& options) {
  return std::make_unique<RowChart>(std::move(writer), options);
}

}  // namespace telsim::detail
