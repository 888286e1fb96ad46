#pragma once

#include <unordered_map>

#include <telsim/exchange/native.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

/// `native: process` marks a block whose part is played by C++ processes; see Actor.
inline constexpr std::string_view process_block = "process";

struct Message;

/// Takes what comes to a block that processes play.
class Player {
 public:
  /// False if nobody is there for this signal.
  virtual bool wants(const Message& message) const = 0;
  /// On the CP answer.
  virtual void receive(Message& message) = 0;
  /// A device for which a process has queued is now held. Its grant is a message without a signal.
  virtual void receive_device(const Message& grant) = 0;

 protected:
  ~Player() = default;
};

/// The objects of one native block. Each instance points to its own.
struct NativeUnit {
  struct Object {
    std::unique_ptr<NativeBlock> block;
    std::string state;  ///< After its last transition. The block itself may move on as early as in offer().
  };

  bool is_played() const { return !factory; }

  Natives::BlockFactory factory;
  Player* player = nullptr;  ///< Null until an Actor claims the block.
  std::map<std::string, int> state_numbers;
  std::unordered_map<const NativeBlock*, Object> objects;
};

/// Throws InputError, with the lines, unless every `native` name of the model is registered.
void check_natives(const Model& model, const Natives& natives);

}  // namespace telsim::detail
