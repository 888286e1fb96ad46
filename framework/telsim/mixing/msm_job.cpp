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

void MsmJob::send(std::string_view signal, std::string_view to, const SendOptions& options) {
  then([signal = std::string{signal}, to = std::string{to}, options](Transition& transition) {
    transition.send(signal, to, options);
  });
}

void MsmJob::rp(std::string_view job, std::string_view processor, std::string_view answer, int index) {
  then([job = std::string{job}, processor = std::string{processor}, answer = std::string{answer},
        index](Transition& transition) { transition.rp(job, processor, answer, index); });
}

void MsmJob::start(std::string_view timer, std::optional<double> after) {
  then([timer = std::string{timer}, after](Transition& transition) { transition.start(timer, after); });
}

void MsmJob::stop(std::string_view timer) {
  then([timer = std::string{timer}](Transition& transition) { transition.stop(timer); });
}

void MsmJob::outcome(std::string_view name) {
  then([name = std::string{name}](Transition& transition) { transition.outcome(name); });
}

}  // namespace telsim
