#include <telsim/kernel/component.hpp>

#include <telsim/kernel/simulation.hpp>

namespace telsim {

Component::Component(Simulation& simulation, std::string name)
    : simulation_{simulation}, name_{std::move(name)} {
  simulation_.components_.push_back(*this);
}

Component::~Component() {
  simulation_.components_.remove(*this);
}

}  // namespace telsim
