#include <telsim/model/effects.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

/// One function for each action, and no catch-all.
class Describer {
  using Use = Effects::Use;
  using Kind = Effects::Output::Kind;

 public:
  void operator()(const action::Send& send) {
    effects.reaches_other_call = read(send.call, Use::steers) != nullptr;
    read(send.fields);
    read(send.element, Use::steers);
    effects.outputs.push_back({Kind::signal, send.signal, send.target, none, read(send.after, Use::delays)});
  }
  void operator()(const action::Spawn& spawn) {
    effects.starts_call = true;
    read(spawn.variables);
    (*this)(spawn.first);
  }
  void operator()(const action::Rp& rp) {
    read(rp.fields);
    read(rp.element, Use::steers);
    effects.outputs.push_back({Kind::rp_job, rp.job, {}, rp.processor});
    if (rp.answer != none) {
      effects.outputs.push_back({Kind::rp_answer, rp.answer, {}, rp.processor});
    }
  }
  void operator()(const action::Start& start) {
    effects.stops = start.timer;
    effects.outputs.push_back({Kind::timeout, start.signal, {}, none, read(start.after, Use::delays)});
  }
  void operator()(const action::Stop& stop) { effects.stops = stop.timer; }
  void operator()(const action::Assign& assign) { read(assign.assignments); }
  void operator()(const action::If& decision) {
    effects = {.reads = {{&decision.condition, Use::steers}},
               .branches = {&decision.then, &decision.otherwise}};
  }
  void operator()(const action::Choose& choice) {
    effects.stream = choice.stream;
    for (std::size_t i = 0; i < choice.weights.size(); ++i) {
      effects.reads.push_back({&choice.weights[i], Use::weighs});
      effects.branches.push_back(&choice.branches[i]);
    }
  }
  void operator()(const action::Seize& seize) {
    ask(seize.request);
    effects.branches = {&seize.then, &seize.otherwise};
  }

  void operator()(const action::SeizeOrWait& seize) {
    ask(seize.request);
    for (const int pool : seize.request.pools) {
      effects.outputs.push_back({Kind::grant, seize.signal, {}, pool});
    }
  }

  void operator()(const action::Release& release) { effects.releases = release.pools; }

  void operator()(const action::Resize& resize) {
    effects = {.resizes_pool = resize.pool, .resizes_processor = resize.processor};
    read(resize.element, Use::steers);
    effects.reads.push_back({&resize.size, Use::steers});
  }
  void operator()(const action::Next& next) { effects.next_state = next.state; }
  void operator()(const action::Outcome& /*outcome*/) { effects.gives_outcome = true; }
  void operator()(const action::Assert& assertion) { effects.reads = {{&assertion.condition, Use::steers}}; }
  void operator()(const action::Native& /*native*/) { effects.is_opaque = true; }

  Effects effects;

 private:
  void ask(const action::Request& request) {
    effects.seizes = request.pools;
    effects.is_plain_seizure = request.is_plain();
    for (const auto* expr : {&request.element, &request.devices, &request.leave, &request.priority}) {
      read(*expr, Use::steers);
    }
    for (std::size_t i = 0; i < request.pools.size() && request.preempt != none; ++i) {
      effects.outputs.push_back({Kind::preemption, request.preempt, {}, request.pools[i]});
    }
  }
  const Expr* read(const std::optional<Expr>& expr, Use use) {
    return expr ? effects.reads.emplace_back(Effects::Read{&*expr, use}).expr : nullptr;
  }
  void read(const std::vector<Assignment>& assignments) {
    for (const Assignment& assignment : assignments) {
      effects.reads.push_back({&assignment.value, Use::is_assigned, &assignment});
    }
  }
};

}  // namespace

namespace {

/// Whether it does nothing but what its reads, outputs and branches say.
bool has_no_other_effect(const Effects& effects) {
  // The binding stops the build if a member is added and not weighed here.
  const auto& [read, sent, taken, chooser, seized, is_plain, released, pool, processor, stopped, state,
               spawns, reaches_other, concludes, runs_cpp] = effects;
  return seized.empty() && released.empty() && std::max({pool, processor, stopped, state}) == none &&
         !spawns && !reaches_other && !concludes && !runs_cpp;
}

}  // namespace

Effects effects_of(const Action& action) {
  Describer describer;
  std::visit(describer, action.what);
  return std::move(describer.effects);
}

bool Effects::only_sends() const {
  const auto sets_variable = [](const Read& one) {
    return one.assignment != nullptr && one.assignment->kind != Assignment::Kind::field &&
           one.assignment->kind != Assignment::Kind::measure;
  };
  return std::ranges::none_of(reads, sets_variable) &&
         std::ranges::all_of(outputs, [](const Output& one) { return one.kind == Output::Kind::signal; }) &&
         has_no_other_effect(*this);
}

bool Effects::only_assigns() const {
  return std::ranges::all_of(reads, [](const Read& one) { return one.use == Use::is_assigned; }) &&
         outputs.empty() && branches.empty() && has_no_other_effect(*this);
}

}  // namespace telsim::detail
