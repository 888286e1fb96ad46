#include <telsim/mixing/msm_job.hpp>

#include <telsim/kernel/error.hpp>

namespace telsim {

const Transition& MsmJob::input() const {
  if (input_ == nullptr) {
    throw UsageError{"job() is for guards and actions; within then(), use the Transition that is passed"};
  }
  return *input_;
}

void MsmJob::cp(double instructions) {
  input();
  instructions_ += instructions;
}

void MsmJob::then(std::function<void(Transition&)> effect) {
  input();
  effects_.push_back(std::move(effect));
}

}  // namespace telsim
