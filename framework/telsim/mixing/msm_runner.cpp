#include <telsim/mixing/msm_runner.hpp>

#include <boost/core/demangle.hpp>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

std::string short_name_of(const std::type_info& type) {
  const std::string name = boost::core::demangle(type.name());
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i < name.size(); ++i) {
    depth += name[i] == '<' ? 1 : name[i] == '>' ? -1 : 0;
    start = depth == 0 && name[i] == ':' ? i + 1 : start;
  }
  return name.substr(start);
}

void MsmJobRunner::init(Transition& transition) {
  job_.input_ = &transition;
  start_machine(job_);
  job_.input_ = nullptr;
  initial_state_ = state_ = active_states();
  run(transition);
}

Verdict MsmJobRunner::offer(const Transition& transition) {
  job_.input_ = &transition;
  job_.instructions_ = 0;
  const Reaction reaction = process(transition.signal());
  job_.input_ = nullptr;
  const bool has_effects = !job_.effects_.empty();
  if (reaction.is_taken ? reaction.has_deferred && !reaction.reports_deferral : has_effects) {
    throw UsageError{
        "the machine acts on an event that it defers or does not take; defer only signals, by "
        "`deferred_events` or by Defer alone, and keep effects out of guards"};
  }
  if (!reaction.is_taken) {
    return {reaction.has_deferred ? Verdict::Kind::save : Verdict::Kind::unhandled};
  }
  state_ = active_states();
  return {Verdict::Kind::take, job_.instructions_};
}

void MsmJobRunner::run(Transition& transition) {
  for (const auto& effect : std::exchange(job_.effects_, {})) {
    effect(transition);
  }
}

}  // namespace telsim::detail
