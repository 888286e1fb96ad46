#pragma once

#include <cstdio>
#include <string_view>

namespace telsim::csim {

/// What a model's error handler is given. The numbers are CSIM's, but for the last.
enum class Fault : long {
  negative_hold = 1,
  empty_event_list = 2,
  release_by_non_holder = 3,
  qtable_below_zero = 6,
  bad_entry_time = 21,
  other = 99,
};

/// Says what went wrong, in which process and when, or calls the model's handler; then ends the program.
[[noreturn]] void fail(std::string_view problem, Fault fault = Fault::other);

/// Fails for the null pointer of an fopen that went wrong.
FILE* checked_file(FILE* file, const char* operation);

/// Makes an exception that nothing catches, such as the core's UsageError, end in fail().
void report_uncaught_exceptions();

}  // namespace telsim::csim
