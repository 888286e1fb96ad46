// The formats of the runs in an --out store. Format 1 is that of telsim 0.1; format 2 adds what pooling
// needs.
#pragma once

#include <telsim/study/task.hpp>

namespace telsim::detail {

inline constexpr int store_format = 2;

/// The result of a task as this version has it. `result` is in `format`, and in a store of `format_of_store`:
/// where that is older, the result is weighted as the old ones must be, so that they can be pooled.
std::string migrate(const Model& model, const Task& task, std::string result, int format,
                    int format_of_store);

/// "calls.stalled was 0, and is now 4", or nothing if the two results of a task are the same.
std::string describe_change(const Model& model, const Task& task, const std::string& stored,
                            const std::string& fresh);

}  // namespace telsim::detail
