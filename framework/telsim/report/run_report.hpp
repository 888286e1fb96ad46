#pragma once

#include <telsim/report/json_writer.hpp>
#include <telsim/report/text_table.hpp>
#include <telsim/study/summary.hpp>

namespace telsim::detail {

/// The report of `run`: the verdict first, and then calls, processors, pools, links and measures.
void write_report(const Summary& summary, std::ostream& out, const Palette& palette);

/// "5 replications of 1h after a warm-up of 10min, seed 1; ..."
std::string describe_runs(const Summary& summary);
/// Those of the metrics that the requirement names.
std::string describe_values(const Summary& summary, const Judgement& judgement);
/// "PASS: ..." or "FAIL: ..."
std::string verdict_text(const std::vector<Judgement>& judgements);
/// The verdict and a line for each requirement, after an empty line; nothing if there are none.
void write_requirements(const Summary& summary, std::ostream& out, const Palette& palette,
                        const char* if_close = "too close to call; run longer");

/// The members of the JSON object of `run`, from "name" on. `only` limits the metrics to those names.
void write_members(const Summary& summary, JsonWriter& json, const std::vector<std::string>* only = nullptr);

}  // namespace telsim::detail
