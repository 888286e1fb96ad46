// The blocks in C++ that every spec can name.
#pragma once

#include <telsim/exchange/native.hpp>

namespace telsim::detail {

std::unique_ptr<NativeBlock> make_link_supervision();

inline Natives shipped_natives() {
  return Natives{}.add_block("link_supervision", make_link_supervision);
}

}  // namespace telsim::detail
