// Exploration held against runs, and its reductions against the whole search.
#include <regex>
#include <set>

#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/kernel/error.hpp>
#include <telsim/verify/explore.hpp>
#include <telsim/verify/verify.hpp>

#include "small_specs.hpp"

namespace {

using Symptoms = std::set<std::string>;

unsigned seeds(unsigned usual) {
  const char* given =
      std::getenv("TELSIM_TEST_SEEDS");  // NOLINT(concurrency-mt-unsafe): no other thread runs
  return given != nullptr ? static_cast<unsigned>(std::stoul(given)) : usual;
}

/// The place of an error, without the value that caused it.
std::string error_place(const std::string& text) {
  return text.substr(0, text.find(" run-time error"));
}

Symptoms symptoms_of(const telsim::Exploration& found) {
  Symptoms all;
  for (const telsim::Fault& fault : found.faults) {
    const std::string& text = fault.text;
    if (fault.kind == telsim::Fault::Kind::error) {
      all.insert(error_place(text));
    } else if (fault.kind == telsim::Fault::Kind::unhandled) {
      // A run counts the individuals of a block together.
      const std::string what = text.substr(text.find("unhandled"), text.find(';') - text.find("unhandled"));
      all.insert(std::regex_replace(what, std::regex{R"(\[\d+\])"}, ""));
    } else if (fault.kind == telsim::Fault::Kind::stall || fault.kind == telsim::Fault::Kind::leak) {
      all.insert(text.substr(text.find(", but ") + 6));
    } else {
      all.insert("never ends");
    }
  }
  return all;
}

Symptoms symptoms_in_runs(const telsim::Spec& spec, Symptoms& outcomes) {
  Symptoms all;
  for (int replication = 0; replication < 4; ++replication) {
    try {
      const telsim::RunResult result = telsim::detail::run_replication(spec, replication);
      for (const auto& outcome : result.cp_by_outcome) {
        if (outcome.count != 0) {
          outcomes.insert(outcome.outcome);
        }
      }
      for (const telsim::Incident& stall : result.stalls) {
        all.insert(stall.detail.starts_with("deadlock") ? "never ends" : stall.detail);
      }
      for (const telsim::Incident& signal : result.unhandled) {
        all.insert("unhandled: " + signal.signal + " reaches " + signal.block + " in state " + signal.state);
      }
    } catch (const telsim::RunError& error) {
      all.insert(error_place(error.what()));
    }
  }
  return all;
}

constexpr std::size_t all_faults = 10'000;

}  // namespace

TEST_CASE("whatever a run of a random spec meets, exploration finds", "[long]") {
  int with_faults = 0;
  int clean = 0;
  const bool has_individuals = GENERATE(false, true);
  for (unsigned seed = 1; seed <= seeds(has_individuals ? 1000 : 2000); ++seed) {
    const int calls = has_individuals || seed % 6 == 0 ? 2 : 1;
    const std::string text =
        has_individuals ? small_spec_of_individuals(seed, calls) : small_spec(seed, calls);
    CAPTURE(seed, text);
    const telsim::Spec spec = telsim::parse_spec(text);
    const telsim::Exploration found =
        telsim::explore(spec, {.calls = calls, .max_states = 100'000, .max_faults = all_faults});
    if (found.has_met_limit) {
      continue;
    }
    const Symptoms known = symptoms_of(found);
    Symptoms outcomes;
    const Symptoms met = symptoms_in_runs(spec, outcomes);
    CAPTURE(outcomes, found.outcomes);
    CHECK(std::ranges::includes(found.outcomes, outcomes));
    for (const std::string& symptom : met) {
      CAPTURE(symptom, known, found.bounds);
      CHECK(known.contains(symptom));
    }
    with_faults += met.empty() ? 0 : 1;
    clean += known.empty() ? 1 : 0;
  }
  // Neither "all is well" nor "all is faulty" would pass.
  CHECK(with_faults > 200);
  CHECK(clean > 200);
}

TEST_CASE("the reduced search finds exactly the faults of the whole one, and they can be replayed",
          "[long]") {
  std::size_t whole_states = 0;
  std::size_t reduced_states = 0;
  const bool has_individuals = GENERATE(false, true);
  for (unsigned seed = 1; seed <= seeds(has_individuals ? 400 : 1000); ++seed) {
    const std::string text = has_individuals ? small_spec_of_individuals(seed) : small_spec(seed);
    const telsim::Spec spec = telsim::parse_spec(text);
    telsim::ExploreOptions options{
        .calls = seed % 3 == 0 ? 2 : 1, .max_states = 40'000, .max_faults = all_faults};
    options.early_timeouts = seed % 2 == 0 ? std::optional<int>{seed % 4 / 2} : std::nullopt;
    CAPTURE(seed, text);
    const telsim::Exploration reduced = telsim::explore(spec, options);
    options.reduces = false;
    const telsim::Exploration whole = telsim::explore(spec, options);
    if (!whole.has_met_limit) {
      CHECK(symptoms_of(reduced) == symptoms_of(whole));
      CHECK(reduced.outcomes == whole.outcomes);
      CHECK(reduced.unreached_transitions == whole.unreached_transitions);
      whole_states += whole.states;
      reduced_states += reduced.states;
    }
    for (const telsim::Fault& fault : reduced.faults) {
      CAPTURE(fault.scenario);
      const auto load = [&](const std::vector<std::string>& /*settings*/) { return telsim::Spec{spec}; };
      const std::array symptoms{"stalls",         "it holds", "unhandled",
                                "run-time error", "deadlock", "endless loop"};
      CHECK_THAT(telsim::verify(load, {.text = "scenarios:\n" + fault.scenario}).failures(),
                 Contains(symptoms[static_cast<std::size_t>(fault.kind)]));
    }
  }
  CHECK(reduced_states < whole_states);
}
