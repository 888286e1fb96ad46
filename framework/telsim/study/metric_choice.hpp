#pragma once

#include <telsim/study/aggregate.hpp>

namespace telsim::detail {

/// The places in `names` of those that the patterns of --metric name, where * stands for any text; all
/// if there are no patterns. Throws InputError for one that matches none.
std::vector<std::size_t> choose_metrics(const std::vector<std::string>& names,
                                        const std::vector<std::string>& patterns);

/// The settings that make a spec have those of the metrics of --metric that exist only on demand.
std::vector<std::string> metric_settings(const std::vector<std::string>& patterns);

/// The few that say most about a run: those of the requirements, the load of the busiest equipment, the
/// commonest outcome, and delays.
std::vector<std::size_t> key_metrics(const Summary& summary);

}  // namespace telsim::detail
