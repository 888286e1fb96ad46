// A libFuzzer target: any bytes are either refused with an InputError, or read within the readers' promises.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>

#include <telsim/kernel/error.hpp>
#include <telsim/records/call_records.hpp>
#include <telsim/records/load_profile.hpp>

namespace {

using namespace telsim::detail;

void require(bool condition) {
  if (!condition) {
    std::abort();
  }
}

void read_as_records(const std::string& path, const std::string& date_order) {
  using enum CallRecordFormat::Content;
  std::optional<CallRecords> records;
  try {
    records.emplace(
        CallRecordFormat{path, "", {"hold", "kind", "rate"}, {duration, number, rate}, date_order});
  } catch (const telsim::InputError&) {
    return;
  }
  // A file that was accepted must not be refused later.
  for (std::int64_t last = 0; records->next(); last = records->time()) {
    require(records->time() >= last);
    require(std::isnan(records->value(0)) || records->value(0) >= 0);
    require(!std::isinf(records->value(1)));
  }
}

void read_as_profile(const std::string& path, std::int64_t interval, const std::string& date_order) {
  LoadProfile profile;
  try {
    profile = read_load_profile(path, "", interval, date_order);
  } catch (const telsim::InputError&) {
    return;
  }
  require(profile.interval > 0 && !profile.counts.empty());
  for (const double count : profile.counts) {
    require(std::isfinite(count) && count >= 0);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const int file = ::memfd_create("input", 0);
  require(file >= 0 && ::write(file, data, size) == static_cast<ssize_t>(size));
  const std::string path = "/proc/self/fd/" + std::to_string(file);
  // The size picks the options, so that any CSV file is a seed as it stands.
  const std::string date_order = size % 5 == 0 ? "dmy" : size % 5 == 1 ? "mdy" : "";
  read_as_records(path, date_order);
  read_as_profile(path, size % 3 == 0 ? 60 : 0, date_order);
  ::close(file);
  return 0;
}
