// How many devices a pool has: at the start, by its schedule, by `resize`, and through failures.
#include <telsim/exchange/runtime.hpp>

#include <algorithm>

#include <telsim/model/effects.hpp>

namespace telsim::detail {

Pools::Pools(Runtime& runtime) : RuntimePart{runtime} {
  pools_.reserve(model_.pools.size());
  for (const PoolModel& model : model_.pools) {
    Pool& pool = pools_.emplace_back(
        Pool{.model = model,
             .index = static_cast<int>(pools_.size()),
             .first_group = static_cast<int>(groups_.size()),
             .party = runtime.tracer.add_party(model.name),
             .ranks_holders = model.is_preempted || model.has_native_users,
             .may_shrink = model.is_resized || model.has_native_users || !model.schedule.empty()});
    // A director follows calls through an idle system, at no time of day in particular.
    const bool has_shifts = !model.schedule.empty() && director_ == nullptr;
    const std::int64_t size = has_shifts ? model.schedule.front() : model.size;
    for (int element = 0; element < model.count; ++element) {
      groups_.push_back({&pool, size});
    }
    pool.size.change(simulation().now(), size * model.count);
    if (has_shifts) {
      schedule_shift(pool.index, 1);
    }
  }
  for (const Design& design : model_.designs) {
    has_alternatives_ = has_alternatives_ || design.has_native_code();
    for_each_action(design, [&](const Action& /*action*/, const Effects& effects, int /*block*/) {
      has_alternatives_ = has_alternatives_ || effects.releases.size() > 1;
    });
  }
}

void Pools::schedule_shift(int pool, std::int64_t shift) {
  const PoolModel& model = model_.pools[pool];
  pools_[pool].next_shift = no_limit;
  const bool is_past_end = !model.repeats && shift == std::ssize(model.schedule);
  if (is_past_end || static_cast<double>(shift) * static_cast<double>(model.interval) > 2 * longest_time) {
    return;
  }
  pools_[pool].next_shift = shift * model.interval;
  Engine::schedule_key(simulation(), shift * model.interval, [this, pool] { begin_due_shift(pool); });
}

void Pools::begin_shift(int pool) {
  const PoolModel& model = model_.pools[pool];
  const std::int64_t shift = now() / model.interval;
  schedule_shift(pool, shift + 1);
  IntrusiveList<Job> grants;
  resize(pool, none, model.schedule[shift % std::ssize(model.schedule)], grants);
  runtime_.dispatcher.post_all(grants, false);
}

void Pools::set_size(DeviceGroup& group, std::int64_t size) {
  Pool& pool = *group.pool;
  const double time = simulation().now();
  pool.has_changed_size = true;
  pool.size.change(time, size - group.size);
  pool.surplus.change(time, std::max<std::int64_t>(group.busy - size, 0) -
                                std::max<std::int64_t>(group.busy - group.size, 0));
  pool.down.change(time, std::min(pool.failed, size) - std::min(pool.failed, group.size));
  group.size = size;
}

void Pools::resize(int pool, int element, std::int64_t size, IntrusiveList<Job>& outbox) {
  begin_due_shift(pool);
  const Pool& own = pools_[pool];
  const Range range =
      element == none ? Range{own.first_group, own.model.count} : Range{own.first_group + element, 1};
  bool has_changed = false;
  for (int group = range.first; group < range.end(); ++group) {
    has_changed = has_changed || groups_[group].size != size;
    set_size(groups_[group], size);
    unserved_.insert(unserved_.end(), groups_[group].waiting() != 0 ? 1 : 0, group);
  }
  if (is_traced_ && has_changed) {
    const Tracer& tracer = runtime_.tracer;
    tracer.trace({.kind = TraceEvent::Kind::resized,
                  .name = tracer.keep(element == none ? own.model.name : name_of_group(range.first)),
                  .detail = tracer.keep(std::to_string(size))});
  }
  grant_waiting(outbox);
}

void Pools::fail(int pool, std::int64_t devices, bool is_for_good) {
  Pool& own = pools_[pool];
  own.failed += devices;
  own.failed_for_good += is_for_good ? devices : 0;
  std::int64_t down = 0;
  for (const DeviceGroup& group : std::span{groups_}.subspan(own.first_group, own.model.count)) {
    down += std::min(own.failed, group.size);
  }
  own.down.change(simulation().now(), down - own.down.value());
  for (int element = 0; element < own.model.count; ++element) {
    serve_queue(own.first_group + element);
  }
}

std::int64_t Pools::ceiling(const DeviceGroup& group) const {
  const PoolModel& model = group.pool->model;
  const bool has_shifts_to_come = group.pool->next_shift != no_limit;
  const bool is_resized = model.is_resized || (model.schedule.empty() && group.pool->has_changed_size);
  const std::int64_t size = is_resized ? max_pool_size : has_shifts_to_come ? model.size : group.size;
  return size - group.pool->failed_for_good;
}

int Pools::least_loaded(int pool) const {
  const Pool& own = pools_[pool];
  const auto elements = std::span{groups_}.subspan(own.first_group, own.model.count);
  const auto load = [&](const DeviceGroup& group) {
    const std::int64_t working = group.size - std::min(own.failed, group.size);
    const auto demand = static_cast<double>(group.busy + group.waiting());
    return std::pair{working == 0, working != 0 ? demand / static_cast<double>(working) : demand};
  };
  return static_cast<int>(std::ranges::min_element(elements, {}, load) - elements.begin());
}

void Pools::reset_statistics() {
  for (Pool& pool : pools_) {
    for (Level* level : {&pool.busy, &pool.waiting, &pool.size, &pool.surplus, &pool.down}) {
      level->reset(simulation().now());
    }
    pool.seizures = pool.refusals = pool.grants = pool.preempted = 0;
    pool.total_wait = 0;
  }
}

}  // namespace telsim::detail
