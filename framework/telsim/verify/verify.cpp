#include <telsim/verify/verify.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/charts/draw.hpp>
#include <telsim/explore/coverage.hpp>
#include <telsim/interpreter/load.hpp>
#include <telsim/io/nearest.hpp>
#include <telsim/io/text.hpp>
#include <telsim/spec/limits.hpp>
#include <telsim/spec/yaml.hpp>
#include <telsim/verify/playback.hpp>
#include <telsim/verify/scenario_reader.hpp>

namespace telsim {
namespace detail {
namespace {

/// Scenarios, each with the spec as its `params` make it.
class Suite {
 public:
  Suite(const Spec& spec, const SpecLoader& load, const VerifyOptions& options) : files{spec.model().files} {
    Diagnostics diagnostics{files};
    const TreePtr tree = options.file.empty() && options.text.empty() ? spec.model().scenarios
                                                                      : read_file(options, diagnostics);
    for (const std::string& name : options.names) {
      if (!tree || tree->find(name) == nullptr) {
        throw InputError{
            fmt::format("there is no scenario '{}'; {}", name, suggest(name, keys_of(tree.get())))};
      }
    }
    std::map<std::vector<std::string>, Spec> loaded{{{}, spec}};
    for (const Tree::Entry& entry : named_entries(tree.get(), "normal: {expect: [...]}", diagnostics)) {
      if (!options.names.empty() && std::ranges::count(options.names, entry.key->text) == 0) {
        continue;
      }
      const std::vector<std::string> settings = read_scenario_settings(*entry.value, diagnostics);
      try {
        const Spec& own = (loaded.contains(settings) ? loaded.find(settings)
                                                     : loaded.emplace(settings, load(settings)).first)
                              ->second;
        scenarios.emplace_back(own, read_scenario(entry, own.model(), diagnostics));
      } catch (const InputError& error) {
        const std::string_view text = error.what();
        const std::size_t start =
            text.find("error: ") != std::string_view::npos ? text.find("error: ") + 7 : 0;
        const Tree* parameters = entry.value->find("params");
        diagnostics.error(
            parameters != nullptr ? parameters->place : entry.key->place,
            fmt::format("with these `params`, {}", text.substr(start, text.find('\n') - start)));
      }
    }
    diagnostics.throw_errors();
  }

  std::vector<SourceFile> files;
  std::vector<std::pair<Spec, Scenario>> scenarios;

 private:
  TreePtr read_file(const VerifyOptions& options, Diagnostics& diagnostics) {
    const std::string name = options.file.empty() ? "scenarios" : options.file;
    files.emplace_back(
        name, decode_text(options.file.empty() ? options.text : read_bytes(name, limits::file_bytes), name));
    const TreePtr document = parse_yaml(files, static_cast<int>(files.size()) - 1, diagnostics);
    const Tree* found =
        document ? Mapping{*document, "a file of scenarios", {"scenarios", "telsim"}, diagnostics}.required(
                       "scenarios", "{normal: ...}")
                 : nullptr;
    diagnostics.throw_errors();
    return {document, found};
  }
};

std::vector<Mismatch> judge(const Scenario& scenario, const Playback& playback) {
  std::vector<Mismatch> faults;
  const std::vector<TraceEvent> arrivals = playback.arrivals();
  if (const std::optional<Mismatch> mismatch = scenario.expected && !playback.error()
                                                   ? match(*scenario.expected, arrivals, scenario.place)
                                                   : std::nullopt) {
    faults.push_back(*mismatch);
  }
  for (const Pattern& pattern : scenario.forbidden) {
    if (const auto found =
            std::ranges::find_if(arrivals, [&](const TraceEvent& event) { return pattern.fits(event); });
        found != arrivals.end()) {
      faults.push_back({pattern.place, fmt::format("this is forbidden, but {} came at {}",
                                                   signal_text(*found), format_time(found->time))});
    }
  }
  bool is_first_end = true;
  for (const TraceEvent& event : playback.events()) {
    if (event.kind == TraceEvent::Kind::unhandled && scenario.forbids_unhandled) {
      faults.push_back({*scenario.forbids_unhandled,
                        fmt::format("{} is unhandled in state {}", signal_text(event), event.detail)});
    } else if (event.kind == TraceEvent::Kind::stall) {
      faults.push_back(
          {scenario.place, fmt::format("the call stalls after {}: {}", event.name, event.detail)});
    } else if (event.kind == TraceEvent::Kind::call_end) {
      const bool is_first_call =
          event.call == playback.events().front().call && std::exchange(is_first_end, false);
      if (is_first_call && scenario.outcome && event.name != scenario.outcome->first) {
        faults.push_back({scenario.outcome->second,
                          fmt::format("the outcome is {}, not {}", event.name, scenario.outcome->first)});
      }
      if (scenario.within && event.time > scenario.within->first) {
        faults.push_back(
            {scenario.within->second, fmt::format("the call ends only at {}", format_time(event.time))});
      }
    }
  }
  faults.insert(faults.end(), playback.mishaps().begin(), playback.mishaps().end());
  faults.resize(std::min<std::size_t>(faults.size(), 5));
  return faults;
}

}  // namespace

void check_scenarios(const Spec& spec, const SpecLoader& load) {
  const Suite suite{spec, load, {}};
}

}  // namespace detail

bool Verification::passed() const {
  return std::ranges::all_of(scenarios, &ScenarioResult::passed);
}

std::string Verification::failures() const {
  std::string text;
  for (const ScenarioResult& scenario : scenarios) {
    text += scenario.failure;
  }
  return text;
}

Verification verify(const SpecLoader& load, const VerifyOptions& options) {
  using namespace detail;
  const Spec spec = load({});
  const Suite suite{spec, load, options};
  if (suite.scenarios.empty()) {
    throw InputError{
        "there are no scenarios to verify; write one under `scenarios`, or have `verify --record` do it"};
  }
  Verification verification;
  Coverage coverage{spec.model()};
  for (const auto& [own_spec, scenario] : suite.scenarios) {
    const Playback playback{own_spec, scenario};
    coverage.add(playback.runtime());
    ScenarioResult result{scenario.name, file_and_line(suite.files, scenario.place),
                          playback.error() ? *playback.error() + "\n" : ""};
    for (const Mismatch& fault : judge(scenario, playback)) {
      // The line of the spec goes between the first line of the text and the rest.
      const std::size_t end = std::min(fault.text.find('\n'), fault.text.size());
      result.failure += show_at(suite.files, fault.place,
                                fmt::format("scenario {}: {}", scenario.name, fault.text.substr(0, end)));
      result.failure += end < fault.text.size() ? fault.text.substr(end + 1) + "\n" : "";
    }
    if (!result.passed()) {
      const std::vector<TraceEvent>& events = playback.events();
      result.chart =
          draw_chart({events.begin(), events.begin() + std::min<std::ptrdiff_t>(std::ssize(events), 2000)},
                     ChartFormat::text);
    }
    verification.scenarios.push_back(std::move(result));
  }
  verification.transitions = coverage.total;
  verification.uncovered = coverage.uncovered();
  return verification;
}

Verification verify(const std::string& spec_path, const VerifyOptions& options) {
  return verify([&](const std::vector<std::string>& settings) { return load_spec(spec_path, settings); },
                options);
}

}  // namespace telsim
