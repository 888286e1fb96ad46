#pragma once

#include <unordered_map>

#include <telsim/exchange/native.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

/// `native: process` marks a block whose part is played by C++ processes; see Actor.
inline constexpr std::string_view process_block = "process";

/// The objects of one native block. Each instance points to its own.
struct NativeUnit {
  struct Object {
    std::unique_ptr<NativeBlock> block;
    std::string state;  ///< After its last transition. The block itself may move on as early as in offer().
  };

  Natives::BlockFactory factory;
  std::unordered_map<const NativeBlock*, Object> objects;
};

/// Throws InputError, with the lines, unless every `native` name of the model is registered.
void check_natives(const Model& model, const Natives& natives);

}  // namespace telsim::detail
