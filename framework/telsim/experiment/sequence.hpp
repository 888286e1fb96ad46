// Work in parallel whose outcome is that of doing it in order.
#pragma once

#include <telsim/experiment/workers.hpp>

namespace telsim::detail {

/// Numbered tasks whose results are taken in order until there are enough. Idle workers start tasks that
/// may not be needed, but those results are never seen, so nothing depends on the number of workers.
struct Sequence {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
  std::function<std::string(std::uint64_t index)> request;
  std::function<void(std::uint64_t index, const std::string& result)> take;
  /// Asked after each result, from `least` on, unless `most` have been taken.
  std::function<bool()> is_enough;
  /// Gets the first failure in order, which ends the sequence. Without it, that failure is thrown.
  std::function<void(const std::exception_ptr&)> fail;
  /// The sequence that takes its place, unless it failed. It inherits `finish`.
  std::function<Sequence()> then;
  /// Called after that of every earlier sequence.
  std::function<void()> finish;
};

/// Works through `count` sequences, which `open` makes in order, and only a few ahead of those that have
/// finished. Every function is called on this thread; `tick` about ten times a second or more.
/// After an exception the workers can only be destroyed.
void run_sequences(Workers& workers, std::size_t count, const std::function<Sequence(std::size_t)>& open,
                   const std::function<void()>& tick = {});

}  // namespace telsim::detail
