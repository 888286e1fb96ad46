// Reading the statistics. Nothing here changes them, so they can be read in mid-run.
#pragma once

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

Sample sample_of(const Runtime& runtime, const Metric& metric);
std::vector<Quantiles::Bin> distribution_of(const Runtime& runtime, int measure);
RunResult result_of(const Runtime& runtime);

}  // namespace telsim::detail
