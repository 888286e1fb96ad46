#pragma once

#include <telsim/spec/scope.hpp>

namespace telsim::detail {

/// Reads the actions of a transition, of `init` or of a source.
class ActionReader {
 public:
  explicit ActionReader(Scope& scope)
      : scope_{scope}, context_{scope.context}, diagnostics_{context_.diagnostics} {}

  static std::vector<std::string> verb_names();

  Actions read_list(const Tree* tree);
  /// The signal, `to`, `index` and `with` of a send, a spawn or a source.
  action::Send read_send(const Tree& signal, const Mapping& keys);
  /// `only_call` is for a new call, whose variables may be written without `call.`.
  std::vector<Assignment> read_assignments(const Tree* tree, bool only_call);
  int read_state(const Tree& tree);

 private:
  /// The keys of each action, and a function that reads them.
  class Verbs;

  std::optional<Action> read_action(const Tree& tree);
  void reject_verbless(const Tree& tree);
  Target infer_target(const Tree& signal_name, int signal);
  Target read_target(const Tree& to);
  void read_receivers(const Mapping& keys, action::Send& send);
  bool is_all(const Tree* index) const;
  std::vector<Assignment> read_fields(const Tree* with, int signal);
  Assignment assignment(Assignment::Kind kind, int index, const Tree& value, std::optional<Type> type);
  int find(const Symbols& symbols, const Tree& name) {
    return symbols.require(scope_.substitute(name), diagnostics_);
  }
  int signal_named(const Tree& name) { return context_.shared.signal(scope_.substitute(name)); }
  std::string stream_name(const Mapping& keys);

  Scope& scope_;
  DesignContext& context_;
  Diagnostics& diagnostics_;
};

}  // namespace telsim::detail
