#include <telsim/charts/call_by_call.hpp>

#include <algorithm>
#include <map>
#include <sstream>

#include <fmt/format.h>

#include <telsim/charts/draw.hpp>
#include <telsim/charts/row.hpp>

namespace telsim::detail {
namespace {

class CallByCall final : public Chart {
 public:
  CallByCall(std::ostream& out, ChartOptions options, std::vector<RankedCall> ranking, std::string measure)
      : out_{out}, options_{std::move(options)}, ranking_{std::move(ranking)}, measure_{std::move(measure)} {}

  void observe(const TraceEvent& event) override {
    Ladder& ladder = ladders_[event.call];
    if (!ladder.chart) {
      ChartOptions options = options_;
      options.title = title_of(event.call);
      ladder.chart = make_chart(ChartFormat::text, ladder.text, options);
    }
    ladder.chart->observe(event);
    ladder.has_ended = event.kind == TraceEvent::Kind::call_end || event.kind == TraceEvent::Kind::stall;
    if (ladder.has_ended && ranking_.empty()) {
      write(event.call);
    }
  }

  void finish(std::string_view /*remark*/) override {
    for (const RankedCall& ranked : ranking_) {
      write(ranked.call);
    }
    while (!ladders_.empty()) {
      write(ladders_.begin()->first);
    }
  }

 private:
  struct Ladder {
    std::ostringstream text;
    std::unique_ptr<Chart> chart;
    bool has_ended = false;
  };

  std::string title_of(std::uint64_t call) const {
    const auto ranked = std::ranges::find(ranking_, call, &RankedCall::call);
    return ranked == ranking_.end()
               ? fmt::format("Call {}", call)
               : fmt::format("Call {}: {} {}", call, measure_, duration_text(ranked->time));
  }

  void write(std::uint64_t call) {
    if (const auto node = ladders_.extract(call)) {
      node.mapped().chart->finish(node.mapped().has_ended ? "" : "the trace ends before the call does");
      out_ << (has_written_ ? "\n" : "") << node.mapped().text.str();
      has_written_ = true;
    }
  }

  std::ostream& out_;
  ChartOptions options_;
  std::vector<RankedCall> ranking_;
  std::string measure_;
  std::map<std::uint64_t, Ladder> ladders_;
  bool has_written_ = false;
};

}  // namespace

std::unique_ptr<Chart> make_call_by_call(std::ostream& out, const ChartOptions& options,
                                         std::vector<RankedCall> ranking, std::string measure) {
  return std::make_unique<CallByCall>(out, options, std::move(ranking), std::move(measure));
}

}  // namespace telsim::detail
