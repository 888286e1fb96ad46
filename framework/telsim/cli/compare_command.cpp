#include <telsim/cli/commands.hpp>

#include <telsim/cli/study.hpp>
#include <telsim/kernel/hash.hpp>
#include <telsim/model/model.hpp>
#include <telsim/output/page/study_pages.hpp>
#include <telsim/study/metric_choice.hpp>

namespace telsim::detail {
namespace {

std::string label_of(const Trial& trial, const Invocation& invocation, std::size_t settings) {
  std::string label = invocation.operand.empty() ? "" : trial.model().files.front().path;
  for (std::size_t i = 0; i < settings; ++i) {
    label += (label.empty() ? "" : ", ") + trial.point->point.settings[i];
  }
  return label;
}

void keep_chosen(std::vector<Difference>& differences, const std::vector<std::size_t>& chosen) {
  const auto rank = [&](const Difference& difference) {
    return std::ranges::find(chosen, difference.in_a) - chosen.begin();
  };
  std::erase_if(differences,
                [&](const Difference& difference) { return rank(difference) == std::ssize(chosen); });
  std::ranges::sort(differences, {}, rank);
}

int compare(Study& study) {
  const Invocation& invocation = study.invocation;
  if (invocation.operand.empty() && !invocation.has("--vary")) {
    throw InputError{"compare needs a second spec, or two values, such as --vary blocks.DA.processor=CP,HW"};
  }
  Point first;
  Point second{invocation.operand};
  const auto base = study.load(first);
  const std::uint64_t fingerprint =
      stable_hash(std::to_string(base->fingerprint), study.load(second)->fingerprint);
  const std::vector<Axis> axes = read_axes(invocation.values("--vary"), base->spec.model());
  for (const Axis& axis : axes) {
    if (axis.values.size() != 2) {
      throw InputError{axis.place + ": give two values, one for each side; `sweep` takes more"};
    }
    first.settings.push_back(axis.setting(axis.values[0].text));
    second.settings.push_back(axis.setting(axis.values[1].text));
  }
  if (!invocation.operand.empty()) {
    second.settings.push_back("--seed=" + std::to_string(base->spec.model().run.seed));
  }
  Trial a = study.open(first);
  Trial b = study.open(second);
  const RunSettings& run = a.model().run;
  a.wanted =
      replication_range(study.replications_for_intervals(a.model()),
                        !run.precision.empty() || !b.model().run.precision.empty(), run.max_replications);
  const std::vector<std::size_t> chosen =
      choose_metrics(a.summary.spec().metric_names(), invocation.values("--metric"));

  Runner& runner = study.start(fingerprint);
  Comparison comparison{a.summary,
                        b.summary,
                        label_of(a, invocation, axes.size()),
                        label_of(b, invocation, axes.size()),
                        runner.compare(a, b),
                        invocation.has("--metric")};
  if (comparison.is_chosen) {
    keep_chosen(comparison.differences, chosen);
  }
  if (invocation.has("--json")) {
    JsonWriter json{study.out(), 3};
    write_json(comparison, json.begin_object().key("format").number(1));
    json.end();
  } else {
    write_text(comparison, study.out(), invocation.palette);
  }
  study.warn(a.summary.warnings(), "A");
  study.warn(b.summary.warnings(), "B");
  if (std::ostream* page = study.page()) {
    std::vector<std::string> names;
    for (const std::size_t metric : comparison.is_chosen ? chosen : key_metrics(a.summary)) {
      names.push_back(a.model().metrics[metric].name);
    }
    write_compare_page(comparison, {examine(a, "A", runner, names), examine(b, "B", runner, names)},
                       command_text(invocation), *page);
  }
  return status_done;
}

}  // namespace

Command compare_command() {
  return {.name = "compare",
          .summary = "Run two specs or settings on the same random numbers, and print the differences",
          .options = study_options({
              {"--vary", "NAME=A,B", "A setting in which the two sides differ", true},
              {"--metric", "NAME", "A metric to print, where * is any text", true},
          }),
          .examples = {"SPEC --vary blocks.DA.processor=CP,HW", "SPEC other.yaml --metric 'CP.*'"},
          .run = [](const Invocation& invocation) { return Study::conduct(invocation, compare); },
          .operand = {"OTHER", "The spec of side B, if it is another"},
          .uses_ranks = true};
}

}  // namespace telsim::detail
