#include <telsim/mixing/received_signal.hpp>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/kernel/error.hpp>

namespace telsim {

double ReceivedSignal::field(std::string_view field_name) const {
  std::vector<std::string> known;
  for (const auto& [own_name, value] : fields) {
    if (own_name == field_name) {
      return value;
    }
    known.push_back(own_name);
  }
  throw UsageError{fmt::format("the signal {} has no field '{}'; {}", name, field_name,
                               detail::suggest(field_name, known))};
}

}  // namespace telsim
