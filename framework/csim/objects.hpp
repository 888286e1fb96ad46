// What a model's handles stand for: objects of the core, and how to make them again after a rerun.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include <telsim/kernel/component.hpp>

#include "csim_calls.h"

namespace telsim::csim {

struct Object {
  enum class Lifetime : std::uint8_t {
    one_run,    ///< A rerun removes it.
    remade,     ///< A rerun makes it anew, with the same settings.
    permanent,  ///< It belongs to a Simulation that no rerun touches.
  };
  using Maker = std::function<std::unique_ptr<Component>(Simulation&)>;

  /// Applies `setting` now, and again whenever the object is remade.
  void configure(const std::function<void(Object&)>& setting);

  csim_handle handle = nullptr;
  Component* core = nullptr;
  std::unique_ptr<Component> owned;  ///< Null for a part.
  Lifetime lifetime = Lifetime::one_run;
  std::uint64_t serial = 0;
  Maker make;
  std::vector<std::function<void(Object&)>> settings;
  Object* whole = nullptr;
  std::vector<Object*> parts;
};

/// A handle is a slot's number and how often that slot has been used, so a stale one is always noticed.
class Objects {
 public:
  Object& add(Simulation& simulation, Object::Lifetime lifetime, Object::Maker make);
  /// Null if it is no longer, or never was, an object.
  Object* find(csim_handle handle) const;
  /// Fails where find gives null.
  Object& at(csim_handle handle) const;
  /// If processes still refer to the core's object, that is kept until the next rerun.
  void remove(Object& object);
  /// Without parts, in the order in which they were made.
  std::vector<Object*> in_order() const;

  /// The two halves of a rerun, between which the Simulation is replaced. No process may be left.
  void take_down();
  void remake(Simulation& simulation);

 private:
  struct Slot {
    std::unique_ptr<Object> object;
    std::uint32_t uses = 0;
  };

  Object& fill_slot(Object::Lifetime lifetime);
  void empty_slot(const Object& object);

  std::vector<Slot> slots_;
  std::vector<std::uint32_t> free_slots_;
  std::vector<std::unique_ptr<Component>> still_used_;
  std::uint64_t made_ = 0;
};

/// Whether a process waits at it, or at a part of it.
bool is_waited_for(const Object& object);
/// Such as "facility 'cpu'".
std::string label(const Object& object);

}  // namespace telsim::csim
