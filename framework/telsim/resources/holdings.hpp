#pragma once

#include <memory>
#include <vector>

#include <telsim/process/process_state.hpp>

namespace telsim::detail {

/// Which processes have taken how much of a counted resource, so that a deadlock can name them.
/// Anyone may give back: beyond its own share, that is taken off the ended processes', then the oldest.
class Holdings {
 public:
  Holdings() = default;
  Holdings(const Holdings&) = delete;
  Holdings& operator=(const Holdings&) = delete;
  ~Holdings();

  void add(ProcessState& process, std::int64_t amount);
  /// `process` may be null.
  void remove(const ProcessState* process, std::int64_t amount);
  /// Whether no live process holds any.
  bool empty() const { return held_.empty(); }
  /// ", held by a#1 (3), b#2 (1)", or nothing.
  std::string describe() const;

 private:
  struct Share;
  struct Watcher final : EndWatcher {
    void on_end(ProcessState& process) override;
    Share* share = nullptr;
  };
  struct Share : ListLinks<Share> {
    Holdings* owner = nullptr;
    ProcessState* process = nullptr;
    std::int64_t amount = 0;
    Watcher watcher;
  };

  Share* share_of(const ProcessState* process) const;
  std::int64_t reduce(Share& share, std::int64_t amount);
  void recycle(Share& share);

  std::vector<std::unique_ptr<Share>> shares_;
  IntrusiveList<Share> held_;
  IntrusiveList<Share> spare_;
  std::int64_t of_ended_ = 0;
};

}  // namespace telsim::detail
