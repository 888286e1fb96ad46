#pragma once

#include <telsim/exchange/director.hpp>
#include <telsim/exchange/snapshot.hpp>
#include <telsim/exchange/trace.hpp>

namespace telsim::detail {

/// What every part of a Runtime has at hand. The parts are plain members of it, so that calls between them
/// inline.
class RuntimePart {
 public:
  explicit RuntimePart(Runtime& runtime);
  RuntimePart(const RuntimePart&) = delete;
  RuntimePart& operator=(const RuntimePart&) = delete;

 protected:
  Simulation& simulation() const { return simulation_; }
  Nanoseconds now() const { return Engine::now_key(simulation_); }

  Runtime& runtime_;
  Simulation& simulation_;
  const Model& model_;
  Director* const director_;
  const bool is_traced_;
};

}  // namespace telsim::detail
