// What the checks have in common.
#pragma once

#include <tuple>

#include <telsim/lint/warning.hpp>
#include <telsim/model/signal_flow.hpp>

namespace telsim::detail {

/// One line of a spec may serve several blocks or nodes, through a type, an alias or an include.
class Inspection {
 public:
  explicit Inspection(const Model& checked);

  /// Warns once, if any use of the line is at fault.
  void warn(const Warning& warning);
  /// Warns of something idle only if it is so in every use of the line, and is not part of telsim's library.
  void judge(bool is_idle, const Warning& warning);
  std::vector<Warning> warnings() const;

  const Model& model;
  const SignalFlow flow;
  /// Native code may send any signal, and use any parameter, variable, timer, pool and processor.
  const bool has_native_code;

 private:
  using Key = std::tuple<std::string, int, int, std::string>;

  Key key_of(const Warning& warning) const;

  std::map<Key, std::optional<Warning>> verdicts_;  ///< Empty where a use has been found.
};

void check_signals(Inspection& inspection);
void check_blocks(Inspection& inspection);
void check_names(Inspection& inspection);

}  // namespace telsim::detail
