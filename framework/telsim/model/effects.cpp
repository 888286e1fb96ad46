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
    effects = {.branches = {&seize.then, &seize.otherwise}, .seizes = seize.pool};
  }
  void operator()(const action::SeizeOrWait& seize) {
    effects = {.outputs = {{Kind::grant, seize.signal, {}, seize.pool}}, .seizes = seize.pool};
  }
  void operator()(const action::Release& release) { effects.releases = release.pool; }
  void operator()(const action::Next& next) { effects.next_state = next.state; }
  void operator()(const action::Outcome& /*outcome*/) { effects.gives_outcome = true; }
  void operator()(const action::Assert& assertion) { effects.reads = {{&assertion.condition, Use::steers}}; }
  void operator()(const action::Native& /*native*/) { effects.is_opaque = true; }

  Effects effects;

 private:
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

Effects effects_of(const Action& action) {
  Describer describer;
  std::visit(describer, action.what);
  return std::move(describer.effects);
}

bool Effects::only_sends() const {
  // The binding stops the build if a member is added and not weighed here.
  const auto& [read, sent, taken, chooser, seized, released, stopped, state, spawns, concludes, runs_cpp] =
      *this;
  const auto sets_variable = [](const Read& one) {
    return one.assignment != nullptr && one.assignment->kind != Assignment::Kind::field &&
           one.assignment->kind != Assignment::Kind::measure;
  };
  return std::ranges::none_of(read, sets_variable) &&
         std::ranges::all_of(sent, [](const Output& one) { return one.kind == Output::Kind::signal; }) &&
         std::max({seized, released, stopped, state}) == none && !spawns && !concludes && !runs_cpp;
}

bool Effects::only_assigns() const {
  // The binding stops the build if a member is added and not weighed here.
  const auto& [read, sent, taken, chooser, seized, released, stopped, state, spawns, concludes, runs_cpp] =
      *this;
  return std::ranges::all_of(read, [](const Read& one) { return one.use == Use::is_assigned; }) &&
         sent.empty() && taken.empty() && std::max({chooser, seized, released, stopped, state}) == none &&
         !spawns && !concludes && !runs_cpp;
}

}  // namespace telsim::detail
