#include <telsim/cli/commands.hpp>

#include <fmt/core.h>

#include <telsim/cli/progress.hpp>
#include <telsim/model/model.hpp>
#include <telsim/report/run_report.hpp>
#include <telsim/study/replication.hpp>

namespace telsim::detail {
namespace {

int run(const Invocation& invocation) {
  const Spec spec = invocation.load();
  check_runnable(spec.model());
  const std::int64_t count = spec.model().run.replications;
  Summary summary{spec};
  {
    Progress progress{invocation};
    for (std::int64_t replication = 0; replication < count; ++replication) {
      const std::string what = fmt::format("replication {} of {}", replication + 1, count);
      const auto show = [&](double done) {
        progress.show((static_cast<double>(replication) + done) / static_cast<double>(count), what);
      };
      summary.add(run_replication(spec, replication, {.progress = show}));
    }
  }
  if (invocation.has("--json")) {
    JsonWriter json{invocation.out};
    write_members(summary, json.begin_object().key("format").number(1));
    json.end();
  } else {
    write_report(summary, invocation.out, invocation.palette);
  }
  return summary.meets_requirements() ? status_done : status_model_failed;
}

}  // namespace

Command run_command() {
  return {"run",
          "Simulate, judge the requirements, and print the report",
          run_options({{"--json", "", "Print every metric as JSON"}}),
          {"SPEC", "SPEC --set rate=30/s --duration 1h --replications 10 --json"},
          run};
}

}  // namespace telsim::detail
