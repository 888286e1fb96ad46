#include <telsim/cli/progress.hpp>

#include <fmt/core.h>

namespace telsim::detail {

Progress::~Progress() {
  if (shown_at_ > 0) {
    invocation_.err << "\r\x1b[K" << std::flush;
  }
}

double Progress::elapsed() const {
  return std::chrono::duration<double>{std::chrono::steady_clock::now() - start_}.count();
}

void Progress::show(double done, const std::string& what) {
  const double now = elapsed();
  if (invocation_.shows_progress && now - shown_at_ >= 0.2 && done > 0) {
    shown_at_ = now;
    const auto left = static_cast<long long>(now * (1 - done) / done);
    invocation_.err << fmt::format("\r\x1b[K{}: {:.0f}%, {}:{:02} left", what, done * 100, left / 60,
                                   left % 60)
                    << std::flush;
  }
}

}  // namespace telsim::detail
