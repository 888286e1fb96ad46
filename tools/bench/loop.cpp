// The exchange with no framework: a binary heap, and beside it the two events of which there is only ever
// one.
#include <limits>
#include <queue>

#include "exchange_model.hpp"

namespace bench {
namespace {

struct Due {
  std::int64_t time = std::numeric_limits<std::int64_t>::max();
  std::uint64_t order = 0;

  bool operator<(const Due& other) const {
    return time != other.time ? time < other.time : order < other.order;
  }
};

class Loop {
 public:
  /// A stopped timer stays in the heap, and the model passes over it.
  struct Timer {};
  using Model = ExchangeModel<Loop>;

  std::int64_t now() const { return now_; }
  void arrival_after(std::int64_t delay) { arrival_ = after(delay); }
  void cp_answer_after(std::int64_t delay) { cp_answer_ = after(delay); }
  void cancel(Timer /*timer*/) {}

  Timer signal_after(std::int64_t delay, Model::Message message) {
    signals_.push({after(delay), message});
    return {};
  }

  void run_until(std::int64_t end, Model& model) {
    for (;;) {
      const Due signal = signals_.empty() ? Due{} : signals_.top().due;
      const Due next = std::min(cp_answer_, std::min(arrival_, signal));
      if (next.time > end) {
        return;
      }
      now_ = next.time;
      if (next.order == cp_answer_.order) {
        cp_answer_ = {};
        model.on_cp_answer();
      } else if (next.order == arrival_.order) {
        model.on_arrival();
      } else {
        const Model::Message message = signals_.top().message;
        signals_.pop();
        model.on_signal(message);
      }
    }
  }

 private:
  struct Pending {
    Due due;
    Model::Message message;

    bool operator>(const Pending& other) const { return other.due < due; }
  };

  Due after(std::int64_t delay) { return {now_ + delay, ++scheduled_}; }

  std::int64_t now_ = 0;
  std::uint64_t scheduled_ = 0;
  Due arrival_;
  Due cp_answer_;
  std::priority_queue<Pending, std::vector<Pending>, std::greater<>> signals_;
};

Result exchange(double calls) {
  const auto end = static_cast<std::int64_t>(calls * call_gap);
  Loop loop;
  Loop::Model model{loop};
  return model.result(seconds_of([&] { loop.run_until(end, model); }), end);
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  return bench::contest(argc, argv, {{"exchange", "calls", bench::exchange}});
}
