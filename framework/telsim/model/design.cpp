#include <telsim/model/design.hpp>

#include <algorithm>

namespace telsim::detail {

const std::string& Design::party_name(int party) const {
  if (party >= port_party(0)) {
    return ports[party - port_party(0)].name;
  }
  if (party >= pool_party(0)) {
    return pools[party - pool_party(0)].name;
  }
  if (party >= processor_party(0)) {
    return processors[party - processor_party(0)].name;
  }
  return party >= source_party(0) ? sources[party - source_party(0)].name : blocks[party].name;
}

bool Design::has_native_code() const {
  return !native_actions.empty() ||
         std::ranges::any_of(blocks, [](const Block& block) { return !block.native.empty(); });
}

}  // namespace telsim::detail
