// Does the tool chain notice when a piece of a shipped model is taken out?
#include <iostream>

#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/interpreter/interpreter.hpp>
#include <telsim/kernel/error.hpp>
#include <telsim/lint/lint.hpp>
#include <telsim/model/effects.hpp>
#include <telsim/model/model.hpp>
#include <telsim/verify/explore.hpp>
#include <telsim/verify/verify.hpp>

namespace {

using namespace telsim::detail;

struct Shipped {
  std::string path;
  int transitions;  ///< It has at least this many.
  std::vector<std::string> explored;
  std::optional<int> early_timeouts;
  std::vector<std::string> stressed;  ///< For a run that is overloaded, short of devices, lossy and hasty.
};

const std::vector<Shipped> shipped{
    {"specs/axe/local_exchange.yaml",
     81,
     {"digits=2"},
     {},
     {"rate=90/s", "patience=0.3s", "ring_patience=0.5s", "answer_time=0.4s", "talk=0.2s",
      "digit_timeout=1.4s", "ring_timeout=0.6s", "digits=2", "junctor_count=150", "receiver_count=110",
      "run.warmup=0s", "run.duration=5min"}},
    {"specs/isup/network.yaml",
     40,
     {"attempts=1"},
     2,
     {"rate=5/s", "talk=5s", "loss=10%", "direct_trunks=60", "run.warmup=0s", "run.duration=1h"}},
    {"specs/sip/proxy.yaml",
     20,
     {},
     1,
     {"rate=110/s", "talk=2s", "loss=25%", "timeout=4s", "window=200", "run.warmup=0s", "run.duration=2min"}},
    {"specs/5g/registration.yaml",
     20,
     {},
     3,
     {"devices=8000", "spread=1s", "overload_control=false", "outage_start=10s", "outage=20s",
      "run.duration=3min"}},
};

const std::string only_cost = ", which has only a cost";

/// Takes out one transition, `stop` or `release`: the one with this number, counting from 0.
class Removal {
 public:
  Removal(telsim::detail::Model& model, int number) : model_{model}, chosen_{number} {
    for (Design& design : model.designs) {
      design_ = &design;
      for (Block& block : design.blocks) {
        for (Rule& rule : block.rules) {
          if (is_chosen(rule.site, block.name + " " + input_name(model, block, rule.column))) {
            what += rule.kind == RuleKind::transition && rule.actions.empty() && rule.next == none ? only_cost
                                                                                                   : "";
            rule.when = Expr{.type = boolean_type};
            rule.when_site = rule.site;
            rule.actions.clear();
          }
          remove_action(rule.actions);
        }
      }
    }
  }

  std::string what;  ///< Empty if there are not that many.

 private:
  bool is_chosen(int site, const std::string& name) {
    // What the spec says once is taken out of every block and node that is made from it.
    const Place place = design_->sites[site];
    const std::string where = short_place(model_.files, place) + ":" + std::to_string(place.column) + " " +
                              name.substr(name.find(' ') + 1);
    const int number = numbers_.try_emplace(where, numbers_.size()).first->second;
    what = number == chosen_ ? where : what;
    return number == chosen_;
  }

  void remove_action(Actions& actions) {
    for (Action& action : actions) {
      const Effects effects = effects_of(action);
      const bool is_stop = std::holds_alternative<action::Stop>(action.what);
      if ((is_stop || !effects.releases.empty()) && is_chosen(action.site, is_stop ? "stop" : "release")) {
        action.what = action::Assign{};
      }
      for (const Actions* branch : effects.branches) {
        remove_action(const_cast<Actions&>(*branch));
      }
    }
  }

  telsim::detail::Model& model_;
  const Design* design_ = nullptr;
  int chosen_;
  std::map<std::string, int> numbers_;
};

/// The spec as read, for each list of settings.
class Originals {
 public:
  explicit Originals(std::string path) : path_{std::move(path)} {}

  telsim::Spec mutant(const std::vector<std::string>& settings, int number, std::string* what = nullptr) {
    if (!specs_.contains(settings)) {
      specs_.emplace(settings, telsim::load_spec(path_, settings));
    }
    const auto model = std::make_shared<telsim::detail::Model>(specs_.at(settings).model());
    const Removal removal{*model, number};
    if (what != nullptr) {
      *what = removal.what;
    }
    return interpret(model);
  }

 private:
  std::string path_;
  std::map<std::vector<std::string>, telsim::Spec> specs_;
};

bool passes_scenarios(Originals& originals, int number) {
  try {
    return telsim::verify([&](const auto& settings) { return originals.mutant(settings, number); }).passed();
  } catch (const telsim::InputError&) {
    // A scenario steers a decision that is gone.
    return false;
  }
}

std::vector<double> behaviour(const telsim::Spec& spec) {
  std::vector<double> metrics = telsim::detail::run_replication(spec, 0).metrics;
  std::ranges::replace_if(
      metrics, [](double value) { return std::isnan(value); }, -1);
  return metrics;
}

}  // namespace

TEST_CASE("check, verify or explore catches every removal that changes behaviour", "[long]") {
  const Shipped model = GENERATE(from_range(shipped));
  Originals originals{model.path};
  const std::vector<double> unchanged = behaviour(originals.mutant(model.stressed, -2));
  REQUIRE(passes_scenarios(originals, -2));
  REQUIRE(find_warnings(originals.mutant({}, -2).model()).empty());
  std::map<std::string, int> caught_by;
  for (int number = 0;; ++number) {
    std::string what;
    const telsim::Spec mutant = originals.mutant({}, number, &what);
    if (what.empty()) {
      CHECK(number > model.transitions);
      std::cout << model.path << ": " << number << " removals\n";
      break;
    }
    if (!find_warnings(mutant.model()).empty()) {
      ++caught_by["check"];
    } else if (!passes_scenarios(originals, number)) {
      ++caught_by["verify"];
    } else if (!telsim::explore(originals.mutant(model.explored, number),
                                {.max_faults = 1, .early_timeouts = model.early_timeouts})
                    .faults.empty()) {
      ++caught_by["explore"];
    } else {
      ++caught_by["nothing: " + what];
      INFO(what);
      const bool is_unchanged = behaviour(originals.mutant(model.stressed, number)) == unchanged;
      // Verification looks at what is done, not at what it costs.
      CHECK((is_unchanged || what.ends_with(only_cost)));
    }
  }
  for (const auto& [catcher, count] : caught_by) {
    std::cout << count << " caught by " << catcher << '\n';
  }
}
