// Does the tool chain notice when a piece of the local exchange is taken out?
#include <iostream>

#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/interpreter/interpreter.hpp>
#include <telsim/lint/lint.hpp>
#include <telsim/model/effects.hpp>
#include <telsim/model/model.hpp>
#include <telsim/verify/explore.hpp>
#include <telsim/verify/verify.hpp>

namespace {

using namespace telsim::detail;

const std::string path = "specs/axe/local_exchange.yaml";

/// Takes out one transition, `stop` or `release`: the one that is found when `left` has counted down.
class Removal {
 public:
  Removal(telsim::detail::Model& model, int number) : model_{model}, left_{number} {
    for (Block& block : model.designs[0].blocks) {
      for (Rule& rule : block.rules) {
        if (is_chosen(rule.site, block.name + " " + input_name(model, block, rule.column))) {
          rule.when = Expr{.type = boolean_type};
          rule.actions.clear();
        }
        remove_action(rule.actions);
      }
    }
  }

  std::string what;  ///< Empty if there are not that many.

 private:
  bool is_chosen(int site, const std::string& name) {
    if (left_-- == 0) {
      what = short_place(model_.files, model_.designs[0].sites[site]) + " " + name;
    }
    return left_ == -1;
  }

  void remove_action(Actions& actions) {
    for (Action& action : actions) {
      const Effects effects = effects_of(action);
      const bool is_stop = std::holds_alternative<action::Stop>(action.what);
      if ((is_stop || effects.releases != none) && is_chosen(action.site, is_stop ? "stop" : "release")) {
        action.what = action::Assign{};
      }
      for (const Actions* branch : effects.branches) {
        remove_action(const_cast<Actions&>(*branch));
      }
    }
  }

  telsim::detail::Model& model_;
  int left_;
};

/// The spec as read, for each list of settings.
class Originals {
 public:
  telsim::Spec mutant(const std::vector<std::string>& settings, int number, std::string* what = nullptr) {
    if (!specs_.contains(settings)) {
      specs_.emplace(settings, telsim::load_spec(path, settings));
    }
    const auto model = std::make_shared<telsim::detail::Model>(specs_.at(settings).model());
    const Removal removal{*model, number};
    if (what != nullptr) {
      *what = removal.what;
    }
    return interpret(model);
  }

 private:
  std::map<std::vector<std::string>, telsim::Spec> specs_;
};

/// The metrics of a seeded run that is overloaded, short of devices and full of hasty subscribers.
std::vector<double> behaviour(Originals& originals, int number) {
  std::vector<double> metrics =
      telsim::detail::run_replication(
          originals.mutant({"rate=90/s", "patience=0.3s", "ring_patience=0.5s", "answer_time=0.4s",
                            "talk=0.2s", "digit_timeout=1.4s", "ring_timeout=0.6s", "digits=2",
                            "junctor_count=150", "receiver_count=110", "run.warmup=0s", "run.duration=5min"},
                           number),
          0)
          .metrics;
  std::ranges::replace_if(
      metrics, [](double value) { return std::isnan(value); }, -1);
  return metrics;
}

}  // namespace

TEST_CASE("check, verify or explore catches every removal that changes behaviour", "[long]") {
  Originals originals;
  const std::vector<double> unchanged = behaviour(originals, -2);
  std::map<std::string, int> caught_by;
  for (int number = 0;; ++number) {
    std::string what;
    const telsim::Spec mutant = originals.mutant({}, number, &what);
    if (what.empty()) {
      // There are more removals than the 81 transitions that verify counts.
      CHECK(number > 81);
      break;
    }
    if (!find_warnings(mutant.model()).empty()) {
      ++caught_by["check"];
    } else if (!telsim::verify([&](const auto& settings) {
                  return originals.mutant(settings, number);
                }).passed()) {
      ++caught_by["verify"];
    } else if (!telsim::explore(originals.mutant({"digits=2"}, number), {.max_faults = 1}).faults.empty()) {
      ++caught_by["explore"];
    } else {
      ++caught_by["nothing: " + what];
      INFO(what);
      CHECK(behaviour(originals, number) == unchanged);
    }
  }
  for (const auto& [catcher, count] : caught_by) {
    std::cout << count << " caught by " << catcher << '\n';
  }
}
