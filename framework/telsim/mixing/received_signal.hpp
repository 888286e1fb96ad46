#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace telsim {

/// A signal, timeout or RP answer that a process has taken.
struct ReceivedSignal {
  std::string name;
  std::string sender;
  double arrived_at = 0;
  std::vector<std::pair<std::string, double>> fields;
  int sender_index = 0;  ///< Which individual, link or element.

  double field(std::string_view field_name) const;
};

/// The signals that a wait is for. An empty list means any.
using SignalNames = std::vector<std::string_view>;

}  // namespace telsim
