// The verdict on the requirements, as text.
#pragma once

#include <telsim/output/text_table.hpp>
#include <telsim/study/aggregate.hpp>

namespace telsim::detail {

/// "5 replications of 1h after a warm-up of 10min, seed 1; ..."
std::string describe_runs(const Summary& summary);
/// Those of the metrics that the requirement names.
std::string describe_values(const Summary& summary, const Judgement& judgement);
/// "PASS: ...", "UNDECIDED: ..." or "FAIL: ...", with the calls that stalled.
std::string verdict_text(const Summary& summary);
/// For a verdict that is undecided: why, and what would decide it.
std::string describe_doubt(const Summary& summary);
/// A line for each requirement. `if_unclear` marks those whose verdict is not clear.
void write_judgements(const Summary& summary, std::ostream& out, const Palette& palette,
                      const char* if_unclear);
/// The verdict and a line for each requirement, after an empty line; nothing if there are none.
void write_requirements(const Summary& summary, std::ostream& out, const Palette& palette);

}  // namespace telsim::detail
