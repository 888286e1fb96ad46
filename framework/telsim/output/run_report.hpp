#pragma once

#include <telsim/output/json_writer.hpp>
#include <telsim/output/verdict_text.hpp>

namespace telsim::detail {

/// The report of `run`: the verdict first, and then calls, processors, pools, links and measures.
void write_report(const Summary& summary, std::ostream& out, const Palette& palette);

/// The members of the JSON object of `run`, from "name" on. `only` limits the metrics to those names.
void write_members(const Summary& summary, JsonWriter& json, const std::vector<std::string>* only = nullptr);

/// A table of these, if there are any.
void write_metrics(const Summary& summary, const std::vector<std::size_t>& metrics, std::ostream& out,
                   const Palette& palette);

}  // namespace telsim::detail
