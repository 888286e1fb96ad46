// Running blocks and actions that are written in C++.
#include <telsim/exchange/native_unit.hpp>

#include <fmt/core.h>

#include <telsim/exchange/step.hpp>
#include <telsim/io/nearest.hpp>

namespace telsim::detail {
namespace {

NativeBlock*& object_of(Instance& instance) {
  return *reinterpret_cast<NativeBlock**>(instance.variables());
}

NativeBlock& make_object(Step& step) {
  std::unique_ptr<NativeBlock> made = step.unit()->native->factory();
  NativeBlock& object = *made;
  NativeUnit::Object& kept = step.unit()->native->objects[&object];
  kept.block = std::move(made);
  object_of(*step.instance()) = &object;
  Transition transition{step};
  object.init(transition);
  kept.state = object.state();
  return object;
}

template <class Registered>
std::string complaint(const Model& model, Place place, const char* kind, const std::string& name, const Registered& registered) {
  if (registered.contains(name)) {
    return {};
  }
  std::vector<std::string> known;
  known.reserve(registered.size());
  for (const auto& entry : registered) {
    known.push_back(entry.first);
  }
  return show_at(model.files, place, fmt::format("error: this program has no native {} '{}'; {}. Your own are registered in "
                             "C++, with Natives::add_{}", kind, name, suggest(name, known), kind));
}

/// Stands in for a `native: process` block that no Actor has claimed.
class Unclaimed final : public NativeBlock {
 public:
  Verdict offer(const Transition& /*transition*/) override {
    throw UsageError{"this block is played by processes, and none does; make a telsim::Actor for it in C++"};
  }
  void run(Transition& /*transition*/) override {}
  std::string state() const override { return "unclaimed"; }
  bool is_at_rest() const override { return true; }
};

}  // namespace

void check_natives(const Model& model, const Natives& natives) {
  std::string errors;
  for (const Design& design : model.designs) {
    for (const Block& block : design.blocks) {
      if (!block.native.empty() && block.native != process_block) {
        errors += complaint(model, block.place, "block", block.native, natives.blocks());
      }
    }
    for (const auto& [name, place] : design.native_actions) {
      errors += complaint(model, place, "action", name, natives.actions());
    }
  }
  if (!errors.empty()) {
    throw InputError{errors};
  }
}

void Runtime::bind_natives(const Natives& natives) {
  check_natives(model, natives);
  for (const Design& design : model.designs) {
    auto& actions = native_actions.emplace_back();
    for (const auto& action : design.native_actions) {
      actions.push_back(natives.actions().at(action.first));
    }
  }
  for (Node& node : nodes) {
    for (Unit& unit : node.units) {
      if (const std::string& name = unit.block->native; !name.empty()) {
        unit.native = native_units_.emplace_back(std::make_unique<NativeUnit>()).get();
        unit.native->factory = name != process_block ? natives.blocks().at(name) : [] { return std::make_unique<Unclaimed>(); };
      }
    }
  }
}

int Runtime::offer_to_native(Message& message) {
  Step step{*message.unit, *message.instance, message.call, &message};
  step.at(message.unit->block->site);
  const Verdict verdict = step.guarded([&] {
    NativeBlock* object = object_of(*message.instance);
    if (object == nullptr) {
      object = &make_object(step);
      if (!step.outbox.empty()) {
        throw UsageError{"only a shared block may send or start a timer in init(); do it in run()"};
      }
    }
    return object->offer(Transition{step});
  });
  native_instructions_ = verdict.cp;
  constexpr std::array rules{0, native_saves, native_ignores, none};
  return rules[static_cast<std::size_t>(verdict.kind)];
}

/// Runs a transition; or init(), if the step has no message.
void Runtime::run_native(Step& step) {
  Instance& instance = *step.instance();
  step.at(step.unit()->block->site);
  if (step.message() == nullptr) {
    step.guarded([&] { make_object(step); });
    return;
  }
  NativeBlock& object = *object_of(instance);
  Transition transition{step};
  step.guarded([&] { object.run(transition); });
  instance.state = object.is_at_rest() ? 0 : 1;
  std::string& seen = step.unit()->native->objects.at(&object).state;
  if (std::string state = object.state(); state != seen) {
    if (observer != nullptr) {
      trace_state(step, *trace_texts_.insert(seen).first, *trace_texts_.insert(state).first);
    }
    seen = std::move(state);
    reoffer_saved(*step.unit(), instance);
  }
}

void Runtime::end_native(Unit& unit, Instance& instance) {
  unit.native->objects.erase(object_of(instance));
}

std::string Runtime::state_name(const Unit& unit, Instance& instance) {
  const bool has_object = unit.native != nullptr && object_of(instance) != nullptr;
  return has_object ? unit.native->objects.at(object_of(instance)).state : unit.block->states[instance.state];
}

}  // namespace telsim::detail
