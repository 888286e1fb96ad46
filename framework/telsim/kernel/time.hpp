#pragma once

#include <cstdint>

namespace telsim {

using Nanoseconds = std::int64_t;

}  // namespace telsim
