#include <telsim/mixing/actor.hpp>

#include <fmt/format.h>

#include <telsim/mixing/role.hpp>

namespace telsim {
namespace {

using detail::awaited_value;
using detail::Part;

constexpr double forever = detail::Scheduler::forever;

template <class Action>
auto act(const std::shared_ptr<Part>& part, const Action& action) {
  return part->role->act(*part, action);
}

}  // namespace

CallHandle& CallHandle::operator=(CallHandle&& other) noexcept {
  if (this != &other) {
    end();
    part_ = std::move(other.part_);
  }
  return *this;
}

const std::shared_ptr<Part>& CallHandle::open_part() const {
  if (!part_) {
    throw UsageError{"this CallHandle has been ended or moved from; use it only until then"};
  }
  if (part_->role == nullptr) {
    throw UsageError{"the Actor or the Exchange has been destroyed; keep both as long as they are used"};
  }
  return part_;
}

std::uint64_t CallHandle::id() const {
  return open_part()->call->id;
}

void CallHandle::end() noexcept {
  const std::shared_ptr<Part> part = std::move(part_);
  if (!part || part->role == nullptr) {
    return;
  }
  Simulation& simulation = part->role->simulation();
  try {
    part->role->end(*part);
  } catch (...) {
    simulation.fail(std::current_exception());
  }
}

void CallHandle::hand_over(std::function<void(Transition&)> action) {
  act(open_part(), action);
}

ReceivedSignal CallHandle::await(const SignalNames& signals) {
  return awaited_value(timed_await(signals, forever), "await");
}

std::optional<ReceivedSignal> CallHandle::timed_await(const SignalNames& signals, double timeout) {
  return open_part()->role->await(part_, signals, timeout);
}

bool CallHandle::try_seize(std::string_view pool) {
  return try_seize(pool, {});
}

bool CallHandle::try_seize(std::string_view pool, const SeizeOptions& options) {
  return act(open_part(), [&](Transition& block) { return block.seize(pool, options); });
}

void CallHandle::seize(std::string_view pool) {
  seize(pool, SeizeOptions{});
}

void CallHandle::seize(std::string_view pool, const SeizeOptions& options) {
  if (!timed_seize(pool, forever, options)) {
    detail::reject_wait_while_unwinding("seize");
  }
}

bool CallHandle::timed_seize(std::string_view pool, double timeout) {
  return timed_seize(pool, timeout, {});
}

bool CallHandle::timed_seize(std::string_view pool, double timeout, const SeizeOptions& options) {
  return open_part()->role->seize(part_, pool, timeout, options);
}

double CallHandle::get(std::string_view name) const {
  return act(open_part(), [&](Transition& block) { return block.get(name); });
}

Actor::Actor(Exchange& exchange, std::string_view block, const ActorOptions& options)
    : role_{std::make_unique<detail::Role>(exchange.runtime(), block, options.accepts)},
      callless_{role_->open(nullptr)} {}

Actor::~Actor() {
  // First, since processes that await signals without a call use `callless_` until they are ended.
  role_->depart();
}

CallHandle Actor::start_call() {
  return CallHandle{role_->start_call()};
}

CallHandle Actor::accept() {
  return awaited_value(timed_accept(forever), "accept");
}

std::optional<CallHandle> Actor::timed_accept(double timeout) {
  if (std::shared_ptr<Part> part = role_->accept(timeout)) {
    return CallHandle{std::move(part)};
  }
  return std::nullopt;
}

void Actor::send(std::string_view signal, std::string_view to, const SendOptions& options) {
  callless_.send(signal, to, options);
}

ReceivedSignal Actor::await(const SignalNames& signals) {
  return awaited_value(timed_await(signals, forever), "await");
}

std::optional<ReceivedSignal> Actor::timed_await(const SignalNames& signals, double timeout) {
  if (callless_.open_part()->role->unit().shared == nullptr) {
    throw UsageError{
        fmt::format("only signals of calls can reach block {}; await them with a CallHandle, or "
                    "give the block `scope: shared`",
                    role_->name())};
  }
  return callless_.timed_await(signals, timeout);
}

double Actor::parameter(std::string_view name) const {
  return act(callless_.open_part(), [&](Transition& block) { return block.parameter(name); });
}

double Actor::setting(std::string_view name) const {
  return act(callless_.open_part(), [&](Transition& block) { return block.setting(name); });
}

}  // namespace telsim
