#include <telsim/cli/commands.hpp>

#include <telsim/cli/study.hpp>
#include <telsim/output/page/study_pages.hpp>

namespace telsim::detail {
namespace {

int sweep(Study& study) {
  const Invocation& invocation = study.invocation;
  if (!invocation.has("--vary")) {
    throw InputError{"sweep needs something to vary, such as --vary rate=10/s..50/s:10/s"};
  }
  const auto base = study.load({});
  const Sweep sweep{read_axes(invocation.values("--vary"), base->spec.model()), study.opener(),
                    invocation.values("--metric")};
  Runner& runner = study.start(base->fingerprint);

  std::optional<JsonWriter> json;
  if (invocation.has("--json")) {
    json.emplace(study.out(), 4).begin_object().key("format").number(1).key("points").begin_array();
  } else {
    write_csv_heading(sweep, study.out());
  }
  int status = status_done;
  LoadCurves curves{sweep, invocation.has("--metric")};
  sweep.run(runner, [&](const SweepRow& row, const Trial* trial) {
    std::ostream& out = study.out();
    if (json) {
      write_json(sweep, row, trial, *json);
    } else {
      write_csv(row, out);
    }
    out.flush();
    if (study.page() != nullptr) {
      curves.add(row, trial);
    }
    study.warn(row.warnings, row.label);
    if (row.is_undecided) {
      study.warn({verdict_text(trial->summary) + ". " + describe_doubt(trial->summary)}, row.label);
    }
    if (trial == nullptr) {
      study.err() << "the point " << row.label << " failed:\n" << row.error << '\n';
      status = status_model_failed;
    }
  });
  if (json) {
    json->end().end();
  }
  if (std::ostream* page = study.page()) {
    std::vector<Variant> subjects;
    if (curves.detail) {
      subjects.push_back(examine(*curves.detail, curves.detail_label, runner,
                                 curves.is_chosen ? sweep.columns() : curves.key_metrics));
    }
    write_sweep_page(curves, subjects, base->spec.model(), command_text(invocation), *page);
  }
  return status;
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "Run a grid of settings, and print a row of CSV for each",
      .options = study_options({
          {"--vary", "NAME=VALUES", "A list or a range: 1s,2s or 10/s..50/s:10/s; several make a grid", true},
          {"--metric", "NAME", "A metric to print, where * is any text; all by default", true},
      }),
      .examples = {"SPEC --vary rate=10/s..50/s:10/s --metric CP.utilization",
                   "SPEC --vary rate=20/s,40/s --vary blocks.DA.processor=CP,HW --out runs"},
      .run = [](const Invocation& invocation) { return Study::conduct(invocation, sweep); },
      .uses_ranks = true};
}

}  // namespace telsim::detail
