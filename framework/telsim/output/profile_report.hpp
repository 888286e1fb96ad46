#pragma once

#include <telsim/output/json_writer.hpp>
#include <telsim/output/text_table.hpp>
#include <telsim/study/cp_profile.hpp>

namespace telsim::detail {

/// The time per call and the ceiling, as sentences.
std::string describe(const CpProfile& profile);

void write_text(const CpProfile& profile, std::ostream& out, const Palette& palette);
void write_json(const CpProfile& profile, JsonWriter& json);

}  // namespace telsim::detail
