// One run of a spec, with its metrics and everything that happened in it.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>

#include <support/catch.hpp>
#include <support/event_log.hpp>
#include <support/specs.hpp>

namespace support {

using Files = std::map<std::string, std::string>;

/// A spec that stands in a folder with the files that it names.
inline telsim::Spec load_with(const TempFolder& folder, const std::string& text, const Files& files,
                              const std::vector<std::string>& settings = {}) {
  for (const auto& [name, content] : files) {
    folder.write(name, content);
  }
  return telsim::load_spec(folder.write("main.yaml", text), settings);
}

class TracedRun final : public EventLog {
 public:
  explicit TracedRun(const std::string& text, const Files& files = {},
                     const std::vector<std::string>& settings = {})
      : TracedRun{load_with(TempFolder{}, text, files, settings)} {}

  explicit TracedRun(const telsim::Spec& spec) : summary_{spec} {
    summary_.add(telsim::detail::run_replication(spec, 0, {.observer = this}));
  }

  const telsim::detail::Summary& summary() const { return summary_; }
  double operator[](std::string_view metric) const { return summary_.metric(metric).mean; }

 private:
  telsim::detail::Summary summary_;
};

/// The exact value lies within twice the 95% interval, and that interval is narrow enough to mean something.
inline void check_agrees(const telsim::detail::Summary& summary, const std::string& metric, double exact,
                         double widest = 0.03) {
  const telsim::Estimate estimate = summary.metric(metric);
  INFO(metric << " is " << estimate.mean << " +- " << estimate.ci95 << ", and should be " << exact);
  CHECK(std::abs(estimate.mean - exact) <= 2 * estimate.ci95);
  CHECK(estimate.ci95 <= widest * exact);
}

}  // namespace support
