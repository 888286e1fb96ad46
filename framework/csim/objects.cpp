#include "objects.hpp"

#include <fmt/format.h>

#include "errors.hpp"
#include "kinds.hpp"

namespace telsim::csim {
namespace {

constexpr int slot_bits = 32;

std::uint32_t slot_of(csim_handle handle) {
  return static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(handle)) - 1;
}

template <class Group>
std::vector<Component*> members_of(Group& group) {
  std::vector<Component*> members;
  for (std::size_t i = 0; i < group.size(); ++i) {
    members.push_back(&group[i]);
  }
  return members;
}

std::vector<Component*> parts_of(Component& core) {
  if (auto* events = exactly<EventSet>(core)) {
    return members_of(*events);
  }
  if (auto* mailboxes = exactly<LongMailboxSet>(core)) {
    return members_of(*mailboxes);
  }
  if (auto* box = exactly<Box>(core)) {
    return {&box->times(), &box->population()};
  }
  if (auto* meter = exactly<Meter>(core)) {
    return {&meter->gaps()};
  }
  return {};
}

bool has_waiters(Component& core) {
  if (const auto* event = dynamic_cast<detail::EventQueues*>(&core)) {
    return event->waiting() + event->queued() != 0;
  }
  if (const auto* mailbox = exactly<LongMailbox>(core)) {
    return mailbox->is_waited_for();
  }
  if (const auto* mailboxes = exactly<LongMailboxSet>(core)) {
    return mailboxes->receivers() != 0;
  }
  if (const auto* facility = exactly<TunedFacility>(core)) {
    return facility->waiting() != 0;
  }
  if (const auto* storage = exactly<Storage>(core)) {
    return storage->waiting() != 0;
  }
  const auto* buffer = exactly<Buffer>(core);
  return buffer != nullptr && buffer->put_statistics().length + buffer->get_statistics().length != 0;
}

bool is_held(Component& core) {
  const auto* facility = exactly<TunedFacility>(core);
  const auto* storage = exactly<Storage>(core);
  return (facility != nullptr && facility->present() != 0) || (storage != nullptr && storage->in_use() != 0);
}

}  // namespace

bool is_waited_for(const Object& object) {
  return has_waiters(*object.core) ||
         std::ranges::any_of(object.parts, [](const Object* part) { return has_waiters(*part->core); });
}

std::string label(const Object& object) {
  const auto* resource = dynamic_cast<const Resource*>(object.core);
  return resource != nullptr ? resource->label() : "'" + object.core->name() + "'";
}

void Object::configure(const std::function<void(Object&)>& setting) {
  setting(*this);
  if (lifetime == Lifetime::remade) {
    settings.push_back(setting);
  }
}

Object& Objects::fill_slot(Object::Lifetime lifetime) {
  if (free_slots_.empty()) {
    free_slots_.push_back(slots_.size());
    slots_.emplace_back();
  }
  const std::uint32_t index = free_slots_.back();
  free_slots_.pop_back();
  Slot& slot = slots_[index];
  slot.object = std::make_unique<Object>();
  slot.object->handle = reinterpret_cast<csim_handle>(std::uintptr_t{slot.uses++} << slot_bits | (index + 1));
  slot.object->lifetime = lifetime;
  slot.object->serial = made_++;
  return *slot.object;
}

void Objects::empty_slot(const Object& object) {
  const std::uint32_t index = slot_of(object.handle);
  slots_[index].object.reset();
  free_slots_.push_back(index);
}

Object& Objects::add(Simulation& simulation, Object::Lifetime lifetime, Object::Maker make) {
  std::unique_ptr<Component> core = make(simulation);
  Object& object = fill_slot(lifetime);
  object.core = core.get();
  object.owned = std::move(core);
  object.make = std::move(make);
  for (Component* component : parts_of(*object.core)) {
    Object& part = fill_slot(lifetime);
    part.core = component;
    part.whole = &object;
    object.parts.push_back(&part);
  }
  return object;
}

Object* Objects::find(csim_handle handle) const {
  const std::uint32_t index = slot_of(handle);
  Object* object = index < slots_.size() ? slots_[index].object.get() : nullptr;
  return object != nullptr && object->handle == handle ? object : nullptr;
}

Object& Objects::at(csim_handle handle) const {
  if (Object* object = find(handle)) [[likely]] {
    return *object;
  }
  if (handle == nullptr) {
    fail("an object is used before it has been made; its handle is NIL");
  }
  if (slot_of(handle) >= slots_.size()) {
    fail("something is used as an object that is none; check the order of the arguments");
  }
  fail(
      "an object is used that no longer exists: it was deleted, or removed by rerun, or it was an event or a "
      "mailbox whose maker has ended (make it with global_event or global_mailbox)");
}

void Objects::remove(Object& object) {
  if (is_waited_for(object) || is_held(*object.core)) {
    still_used_.push_back(std::move(object.owned));
  }
  for (const Object* part : object.parts) {
    empty_slot(*part);
  }
  empty_slot(object);
}

std::vector<Object*> Objects::in_order() const {
  std::vector<Object*> objects;
  for (const Slot& slot : slots_) {
    if (slot.object && slot.object->whole == nullptr) {
      objects.push_back(slot.object.get());
    }
  }
  std::ranges::sort(objects, {}, &Object::serial);
  return objects;
}

void Objects::take_down() {
  for (Object* object : in_order()) {
    if (object->lifetime == Object::Lifetime::one_run) {
      remove(*object);
    } else if (object->lifetime == Object::Lifetime::remade) {
      object->owned.reset();
    }
  }
  still_used_.clear();
}

void Objects::remake(Simulation& simulation) {
  const auto apply_settings = [](Object& object) {
    for (const auto& setting : object.settings) {
      setting(object);
    }
  };
  for (Object* object : in_order()) {
    if (object->lifetime != Object::Lifetime::remade) {
      continue;
    }
    object->owned = object->make(simulation);
    object->core = object->owned.get();
    const std::vector<Component*> parts = parts_of(*object->core);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      object->parts[i]->core = parts[i];
      apply_settings(*object->parts[i]);
    }
    apply_settings(*object);
  }
}

}  // namespace telsim::csim
