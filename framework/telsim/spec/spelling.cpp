#include <telsim/spec/sections.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/model/effects.hpp>
#include <telsim/spec/literal.hpp>

namespace telsim::detail {
namespace {

std::string without_digits(std::string name) {
  std::erase_if(name, is_digit);
  return name;
}

/// A signal that nobody handles may be meant, and `check` only warns of it. It is taken for a slip if the
/// receiver has a name much like it that nothing sends, or one so long that the likeness is no accident.
class SpellingCheck {
 public:
  explicit SpellingCheck(ModelContext& context)
      : model_{context.model},
        diagnostics_{context.diagnostics},
        is_sent_(model_.signals.size()),
        is_settled_(model_.signals.size()) {
    for (const Design& design : model_.designs) {
      for_each_sent(design, [&](int signal, int /*receiver*/) { is_sent_[signal] = true; });
      for (const Block& block : design.blocks) {
        for (const int input : block.inputs) {
          is_settled_[input] = true;
        }
      }
    }
  }

  void run() {
    for (const Design& design : model_.designs) {
      for_each_sent(design, [&](int signal, int receiver) {
        check(signal, receiver != none ? &design.blocks[receiver] : nullptr);
      });
    }
  }

 private:
  /// The receiver is `none` where it is not known until the run.
  template <class Visitor>
  static void for_each_sent(const Design& design, const Visitor& visit) {
    for_each_action(design, [&](const Action& /*action*/, const Effects& effects, int block) {
      for (const Effects::Output& output : effects.outputs) {
        const Target target = output.target.value_or(Target{Target::Kind::block, block});
        if (output.kind != Effects::Output::Kind::rp_job && output.signal != none) {
          visit(output.signal,
                target.kind == Target::Kind::block && output.kind != Effects::Output::Kind::preemption
                    ? target.index
                    : none);
        }
      }
    });
    for (int block = 0; block < std::ssize(design.blocks); ++block) {
      for (const std::vector<Timer>* timers :
           {&design.blocks[block].timers, &design.blocks[block].periodic}) {
        std::ranges::for_each(*timers, [&](const Timer& timer) { visit(timer.signal, block); });
      }
    }
  }

  void check(int signal, const Block* receiver) {
    const Signal& sent = model_.signals[signal];
    if (is_settled_[signal] || sent.is_declared || sent.name.size() < 3 ||
        (receiver != nullptr && !receiver->native.empty())) {
      return;
    }
    is_settled_[signal] = true;
    // Each is compared with all that are handled. So many cannot all be slips, and `check` warns of the rest.
    if (constexpr int max_checked = 200; ++checked_ > max_checked) {
      return;
    }
    std::vector<std::string> candidates;
    const auto consider = [&](const Block& block) {
      for (const int input : block.inputs) {
        const std::string& other = model_.signals[input].name;
        // INVITE is no slip for INVITE_OK.
        if (std::abs(std::ssize(other) - std::ssize(sent.name)) > 1) {
          continue;
        }
        if (!is_sent_[input] ||
            (sent.name.size() >= 6 && without_digits(sent.name) != without_digits(other))) {
          candidates.push_back(other);
        }
      }
    };
    if (receiver != nullptr) {
      consider(*receiver);
    } else {
      for (const Design& design : model_.designs) {
        std::ranges::for_each(design.blocks, consider);
      }
    }
    if (const std::string nearest = nearest_name(sent.name, candidates); !nearest.empty()) {
      diagnostics_.error(sent.place,
                         fmt::format("no block names the signal '{}'; did you mean '{}'? If it is "
                                     "right, declare it under `signals`",
                                     sent.name, nearest));
    }
  }

  const Model& model_;
  Diagnostics& diagnostics_;
  std::vector<bool> is_sent_;
  std::vector<bool> is_settled_;
  int checked_ = 0;
};

}  // namespace

void check_signal_spelling(ModelContext& context) {
  SpellingCheck{context}.run();
}

}  // namespace telsim::detail
