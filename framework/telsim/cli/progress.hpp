#pragma once

#include <chrono>

#include <telsim/cli/command.hpp>

namespace telsim::detail {

/// One line on the terminal that says how far the work has come and how long is left. Elsewhere it is silent.
class Progress {
 public:
  explicit Progress(const Invocation& invocation) : invocation_{invocation} {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// `done` is from 0 to 1.
  void show(double done, const std::string& what);
  /// Wall-clock seconds so far.
  double elapsed() const;

 private:
  const Invocation& invocation_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double shown_at_ = 0;
};

}  // namespace telsim::detail
