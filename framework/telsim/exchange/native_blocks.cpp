#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

#include <telsim/exchange/native_unit.hpp>
#include <telsim/exchange/step.hpp>
#include <telsim/io/nearest.hpp>

namespace telsim::detail {
namespace {

NativeBlock*& object_of(Instance& instance) {
  return *reinterpret_cast<NativeBlock**>(instance.variables());
}

NativeBlock& make_object(Step& step) {
  std::unique_ptr<NativeBlock> made = step.unit()->native->factory();
  if (!made) {
    throw UsageError{"the factory of this native block returned null; make it return a new block"};
  }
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
std::string complaint(const Model& model, Place place, const char* kind, const std::string& name,
                      const Registered& registered) {
  if (registered.contains(name)) {
    return {};
  }
  std::vector<std::string> known;
  known.reserve(registered.size());
  for (const auto& entry : registered) {
    known.push_back(entry.first);
  }
  return show_at(model.files, place,
                 fmt::format("error: this program has no native {} '{}'; {}. Your own are registered in "
                             "C++, with Natives::add_{}",
                             kind, name, suggest(name, known), kind));
}

}  // namespace

NativeBlocks::~NativeBlocks() = default;

NativeBlocks::NativeBlocks(Runtime& runtime, const Natives& natives) : RuntimePart{runtime} {
  check_natives(model_, natives);
  for (const Design& design : model_.designs) {
    auto& actions = actions_.emplace_back();
    for (const auto& action : design.native_actions) {
      actions.push_back(natives.actions().at(action.first));
    }
  }
  for (Node& node : runtime_.nodes) {
    for (Unit& unit : node.units) {
      if (const std::string& name = unit.block->native; !name.empty()) {
        unit.native = units_.emplace_back(std::make_unique<NativeUnit>()).get();
        if (name != process_block) {
          unit.native->factory = natives.blocks().at(name);
        }
        unit.rule_uses.resize(std::max<std::size_t>(model_.signals.size(), 1));
      }
    }
  }
}

int NativeBlocks::offer(Message& message) {
  Step step{*message.unit, *message.instance, message.call, &message};
  const Verdict verdict = step.guarded([&] {
    if (const NativeUnit& native = *message.unit->native; native.is_played()) {
      if (native.player == nullptr) {
        throw UsageError{
            "this block is played by processes, and none does; make a telsim::Actor for it in C++"};
      }
      return Verdict{native.player->wants(message) ? Verdict::Kind::take : Verdict::Kind::unhandled};
    }
    NativeBlock* object = object_of(*message.instance);
    if (object == nullptr) {
      object = &make_object(step);
      if (!step.outbox.empty()) {
        throw UsageError{"only a shared block may send or start a timer in init(); do it in run()"};
      }
    }
    return object->offer(Transition{step});
  });
  verdict_ = verdict;
  switch (verdict.kind) {
    case Verdict::Kind::take:
      return message.signal;
    case Verdict::Kind::save:
      return saves;
    case Verdict::Kind::ignore:
      return ignores;
    case Verdict::Kind::unhandled:
      break;
  }
  return none;
}

void NativeBlocks::run_action(Step& step, int action) const {
  Transition transition{step};
  actions_[step.node().model.design][action](transition);
}

void NativeBlocks::run(Step& step) {
  Instance& instance = *step.instance();
  if (const NativeUnit& native = *step.unit()->native; native.is_played()) {
    if (step.message() != nullptr && native.player != nullptr) {
      native.player->receive(*step.message());
    }
    return;
  }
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
    if (is_traced_) {
      runtime_.tracer.trace_state(step, runtime_.tracer.keep(seen), runtime_.tracer.keep(state));
    }
    seen = std::move(state);
    runtime_.backlogs.reoffer_saved(*step.unit(), instance);
  }
}

void NativeBlocks::grant_to_process(Message& grant) {
  if (Player* player = grant.unit->native->player) {
    player->receive_device(grant);
  }
  runtime_.messages.dispose(grant);
}

void NativeBlocks::discard_unread(Unit& unit, Call* call, const Message& arrived) {
  Message& message = runtime_.messages.make(arrived.signal, call);
  message.unit = &unit;
  message.instance = &runtime_.calls.instance_of(message);
  message.origin = arrived.origin;
  message.serial = arrived.serial;
  runtime_.dispatcher.pass_over(message);
  runtime_.calls.release(call);
}

/// Tells states apart, which Instance::state does not for a native block.
int NativeBlocks::state_number(const Unit& unit, Instance& instance) {
  if (unit.native == nullptr) {
    return instance.state;
  }
  std::map<std::string, int>& numbers = unit.native->state_numbers;
  return numbers.try_emplace(state_name(unit, instance), static_cast<int>(numbers.size())).first->second;
}

void NativeBlocks::end(Unit& unit, Instance& instance) {
  unit.native->objects.erase(object_of(instance));
}

std::string NativeBlocks::state_name(const Unit& unit, Instance& instance) {
  const bool has_object = unit.native != nullptr && object_of(instance) != nullptr;
  return has_object ? unit.native->objects.at(object_of(instance)).state : unit.block->states[instance.state];
}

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

}  // namespace telsim::detail
