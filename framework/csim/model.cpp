// The model, and the calls that take any object.
#include "model.hpp"

#include <map>

#include <fmt/format.h>

#include <telsim/resources/event.hpp>
#include <telsim/stats/statistic.hpp>

namespace telsim::csim {

Model::Model() {
  report_uncaught_exceptions();
  // The first two objects get the handles that the headers give these names.
  for (const char* built_in : {"event_list_empty", "converged"}) {
    add([built_in](Simulation& simulation) { return std::make_unique<Event>(simulation, built_in); },
        CSIM_GLOBAL);
  }
}

csim_handle Model::add(Object::Maker make, csim_scope scope) {
  if (scope == CSIM_PERMANENT) {
    all_runs_.run_until(earlier_runs_ + simulation_->now());
    return objects_.add(all_runs_, Object::Lifetime::permanent, std::move(make)).handle;
  }
  const auto lifetime = runs_ != 0 ? Object::Lifetime::one_run : Object::Lifetime::remade;
  const Object& object = objects_.add(*simulation_, lifetime, std::move(make));
  if (scope == CSIM_LOCAL) {
    remove_with_process(object.handle);
  }
  return object.handle;
}

Object& Model::at(csim_handle handle) {
  Object& object = objects_.at(handle);
  if (object.lifetime == Object::Lifetime::permanent) {
    all_runs_.run_until(earlier_runs_ + simulation_->now());
  }
  return object;
}

double Model::epoch_of(const Object& object) const {
  return object.lifetime == Object::Lifetime::permanent ? earlier_runs_ : 0;
}

void Model::start_afresh() {
  simulation_->end_processes();
  objects_.take_down();
  earlier_runs_ += simulation_->now();
  simulation_.emplace();
  csim_clock = 0;
  objects_.remake(*simulation_);
}

Model& model() {
  static Model& only = *new Model;
  return only;
}

void reject_kind(const Object& object, const char* wanted) {
  fail(fmt::format("{} is used as {}, which it is not", label(object), wanted));
}

}  // namespace telsim::csim

using namespace telsim;
using namespace telsim::csim;

char* csim_name(csim_handle object) {
  return const_cast<char*>(model().at(object).core->name().c_str());
}

void csim_set_name(csim_handle object, const char* name) {
  model().at(object).configure([text = text_of(name)](Object& named) { named.core->set_name(text); });
}

void csim_reset(csim_handle object) {
  const Object& found = model().at(object);
  if (auto* statistic = dynamic_cast<Statistic*>(found.core)) {
    statistic->reset();
    return;
  }
  found.core->reset_statistics();
  for (const Object* member : found.parts) {
    member->core->reset_statistics();
  }
}

void csim_reset_all() {
  model().simulation().reset_statistics();
}

void csim_monitor(csim_handle object) {
  model().at(object).configure([](Object& watched) { as<Resource>(watched, "a resource").monitor(); });
}

void csim_delete(csim_handle object) {
  Object& found = model().at(object);
  if (found.whole != nullptr || object == CSIM_EVENT_LIST_EMPTY || object == CSIM_CONVERGED) {
    fail(fmt::format("{} is built in or part of another object, and cannot be deleted", label(found)));
  }
  // Destructors run as sim returns, with processes still waiting. It is an error only if the run goes on.
  if (detail::current_process != nullptr && is_waited_for(found)) {
    const std::string problem = fmt::format("{} was deleted by process {} while processes wait at it",
                                            label(found), detail::label(*detail::current_process));
    model().simulation().schedule(0, [problem, run = model().runs()] {
      if (run == model().runs()) {
        fail(problem);
      }
    });
  }
  model().objects().remove(found);
}

void csim_destroy(csim_handle object) {
  if (model().objects().find(object) != nullptr) {
    csim_delete(object);
  }
}

csim_handle csim_part(csim_handle whole, long index) {
  const Object& found = model().at(whole);
  if (index < 0 || index >= std::ssize(found.parts)) {
    reject_kind(found, "a set, a meter or a box");
  }
  return found.parts[index]->handle;
}

csim_handle csim_whole_of(csim_handle part) {
  const Object& found = model().at(part);
  if (found.whole == nullptr || found.whole->parts.front() != &found) {
    reject_kind(found, "the start of an array that event_set or mailbox_set has filled");
  }
  return found.whole->handle;
}

const char* csim_member_name(const char* name, long index) {
  static std::string& latest = *new std::string;
  latest = fmt::format("{}[{}]", text_of(name), index);
  return latest.c_str();
}

void csim_check_size(const char* set, long size) {
  if (size < 0) {
    fail(fmt::format("set '{}' cannot have {} members", text_of(set), size));
  }
}

void csim_reject_index(const char* first_member, long size, long index) {
  fail(fmt::format("the set of '{}' has {} members, counted from 0, so there is no {}", first_member, size,
                   index));
}

long csim_limit(const char* kind, long limit) {
  constexpr long default_limit = 1000;
  static auto& limits = *new std::map<std::string, long>;
  long& kept = limits.try_emplace(kind, default_limit).first->second;
  if (limit > 0) {
    kept = limit;
  }
  return kept;
}
