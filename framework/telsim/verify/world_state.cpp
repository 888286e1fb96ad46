// Saving a World's state as bytes, and putting it back. Each write has its read, in the same order.
#include <telsim/verify/world.hpp>

#include <algorithm>
#include <bit>

namespace telsim::detail {
namespace {

/// Seven bits to a byte, so that small numbers, which most are, take one.
void put_bits(std::string& bytes, std::uint64_t bits) {
  for (; bits > 127; bits >>= 7) {
    bytes += static_cast<char>(bits | 128);
  }
  bytes += static_cast<char>(bits);
}

std::uint64_t get_bits(const char*& bytes) {
  std::uint64_t bits = 0;
  for (int shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(*bytes++);
    bits |= std::uint64_t{byte & 127U} << shift;
    if (byte < 128) {
      return bits;
    }
  }
}

}  // namespace

class World::Encoder {
 public:
  Encoder(World& world, std::string& key, std::string& rest)
      : world_{world}, runtime_{world.runtime_}, key_{key}, rest_{rest} {}

  void write() {
    whole(world_.is_initialised_ ? world_.calls_to_start_ : none);
    whole(world_.clock_, false);
    whole(static_cast<std::int64_t>(runtime_.last_call_id), false);
    whole(std::ssize(world_.calls_));
    for (Call* call : world_.calls_) {
      write_call(*call);
    }
    for (Unit* unit : world_.shared_units_) {
      write_instance(*unit, *unit->shared);
    }
    for (const Periodic& tick : world_.periodic_) {
      write_due(tick.due);
    }
    whole(std::ssize(world_.pending_));
    for (const Pending& pending : world_.pending_) {
      write_message(*pending.message);
      write_due(pending.due);
      whole(pending.delay);
    }
    std::ranges::sort(queues_);
    queues_.erase(std::unique(queues_.begin(), queues_.end()), queues_.end());
    for (const int pool : queues_) {
      for (Job& job : runtime_.pools[pool].queue) {
        whole(1);
        write_message(static_cast<Message&>(job));
      }
    }
    whole(0);
  }

 private:
  void whole(std::int64_t value, bool matters = true) {
    put_bits(matters ? key_ : rest_, static_cast<std::uint64_t>(value + 1));
  }

  void numbers(const double* values, const std::vector<bool>& matters) {
    for (std::size_t i = 0; i < matters.size(); ++i) {
      put_bits(matters[i] ? key_ : rest_, __builtin_bswap64(std::bit_cast<std::uint64_t>(values[i])));
    }
  }

  void write_due(Nanoseconds due) {
    whole(std::max<Nanoseconds>(due - world_.clock_, 0), world_.options_.is_timed);
  }

  void write_call(Call& call) {
    whole(call.id != 0 ? 1 : 0);
    whole(static_cast<std::int64_t>(call.id), false);
    whole(call.outcome);
    whole(call.last_unit != nullptr ? call.last_unit->party : none, false);
    whole(call.last_signal, false);
    numbers(runtime_.variables_of(call), world_.call_variable_matters_);
    held_.clear();
    for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
      // One whose grant is on its way is written with that.
      if (!holding->is_held || holding->grant == nullptr) {
        (holding->is_held ? held_ : queues_).push_back(holding->pool);
      }
    }
    std::ranges::sort(held_);
    for (const int pool : held_) {
      whole(pool);
    }
    whole(none);
    legs_.clear();
    for (Leg* leg = &call.first_leg(); leg != nullptr; leg = leg->next) {
      legs_.emplace_back(&leg->node->model - runtime_.model.nodes.data(), leg);
    }
    std::ranges::sort(legs_);
    for (const auto& [node, leg] : legs_) {
      whole(node);
      for (Unit& unit : leg->node->units) {
        if (unit.shared == nullptr) {
          write_instance(unit, leg->instance_at(unit.offset));
        }
      }
    }
    whole(none);
  }

  void write_instance(Unit& unit, Instance& instance) {
    whole(instance.state);
    numbers(instance.variables(), world_.units_[unit.party].variable_matters);
    if (unit.native != nullptr) {
      key_ += Runtime::state_name(unit, instance) + '\0';
    }
    for (Message* saved : runtime_.backlogs_[instance.backlog].saved.oldest_first()) {
      whole(1);
      write_message(*saved);
    }
    whole(0);
  }

  void write_message(Message& message) {
    for (const int part : {message.signal, world_.position_of(message.call), message.unit->party,
                           static_cast<int>(message.kind), message.sender, message.sender_element,
                           message.origin, message.via, int{message.timer}}) {
      whole(part);
    }
    const Holding* holding = message.is_grant ? message.call->holdings : nullptr;
    while (holding != nullptr && holding->grant != &message) {
      holding = holding->next;
    }
    whole(holding != nullptr ? holding->pool : none);
    if (message.signal != none) {
      numbers(message.fields(), world_.field_matters_[message.signal]);
    }
  }

  World& world_;
  Runtime& runtime_;
  std::string& key_;
  std::string& rest_;
  std::vector<int> queues_;
  std::vector<int> held_;
  std::vector<std::pair<std::ptrdiff_t, Leg*>> legs_;
};

class World::Decoder {
 public:
  Decoder(World& world, const char* key, const char* rest)
      : world_{world}, runtime_{world.runtime_}, key_{key}, rest_{rest} {}

  void read() {
    const int to_start = small();
    world_.is_initialised_ = to_start != none;
    world_.calls_to_start_ = to_start != none ? to_start : world_.options_.calls;
    world_.clock_ = whole(false);
    runtime_.last_call_id = whole(false);
    for (int calls = small(); calls > 0; --calls) {
      read_call(runtime_.make_blank_call(runtime_.nodes.front()));
    }
    for (Unit* unit : world_.shared_units_) {
      read_instance(*unit, *unit->shared);
    }
    for (Periodic& tick : world_.periodic_) {
      tick.due = read_due();
    }
    for (int count = small(); count > 0; --count) {
      Message& message = read_message();
      message.where = Message::Where::directed;
      world_.pending_.push_back({&message, read_due(), whole()});
    }
    while (small() != 0) {
      read_message(false);
    }
  }

 private:
  std::int64_t whole(bool matters = true) {
    return static_cast<std::int64_t>(get_bits(matters ? key_ : rest_)) - 1;
  }
  int small(bool matters = true) { return static_cast<int>(whole(matters)); }

  void numbers(double* values, const std::vector<bool>& matters) {
    for (std::size_t i = 0; i < matters.size(); ++i) {
      values[i] = std::bit_cast<double>(__builtin_bswap64(get_bits(matters[i] ? key_ : rest_)));
    }
  }

  Nanoseconds read_due() { return world_.clock_ + whole(world_.options_.is_timed); }

  void read_call(Call& call) {
    small();
    call.id = whole(false);
    call.outcome = small();
    const int last_party = small(false);
    call.last_unit = last_party != none ? world_.units_[last_party].unit : nullptr;
    call.last_signal = small(false);
    numbers(runtime_.variables_of(call), world_.call_variable_matters_);
    for (int pool = small(); pool != none; pool = small()) {
      runtime_.add_holding(call, pool, nullptr, true);
    }
    Leg* leg = &call.first_leg();
    for (int node = small(); node != none; node = small()) {
      leg = node == 0 ? leg : &Runtime::add_blank_leg(*leg, runtime_.nodes[node]);
      for (Unit& unit : leg->node->units) {
        if (unit.shared == nullptr) {
          read_instance(unit, leg->instance_at(unit.offset));
        }
      }
    }
  }

  void read_instance(Unit& unit, Instance& instance) {
    instance.state = static_cast<std::uint16_t>(small());
    numbers(instance.variables(), world_.units_[unit.party].variable_matters);
    while (small() != 0) {
      Message& message = read_message();
      message.instance = &instance;
      runtime_.save(message);
      if (message.call != nullptr) {
        --message.call->under_way;
      }
    }
  }

  Message& read_message(bool is_granted = true) {
    const int signal = small();
    const int call = small();
    Message& message = runtime_.make_message(signal, call != none ? world_.calls_[call] : nullptr);
    message.unit = world_.units_[small()].unit;
    message.kind = static_cast<Message::Kind>(small());
    message.sender = small();
    message.sender_element = small();
    message.origin = small();
    message.via = small();
    message.timer = static_cast<std::int16_t>(small());
    if (message.timer != none) {
      message.instance = &runtime_.instance_of(*message.unit, message.call);
      message.unit->timer(*message.instance, message.timer) = &message;
    }
    if (const int pool = small(); pool != none) {
      message.is_grant = true;
      runtime_.add_holding(*message.call, pool, &message, is_granted);
    }
    if (signal != none) {
      numbers(message.fields(), world_.field_matters_[signal]);
    }
    return message;
  }

  World& world_;
  Runtime& runtime_;
  const char* key_;
  const char* rest_;
};

void World::save(std::string& key, std::string& rest) {
  key.clear();
  rest.clear();
  Encoder{*this, key, rest}.write();
}

void World::clear() {
  for (const Pending& pending : pending_) {
    runtime_.discard(*pending.message);
  }
  pending_.clear();
  for (Unit* unit : shared_units_) {
    if (unit->shared->backlog != 0) {
      runtime_.free_backlog(*unit->shared);
    }
    for (int timer = 0; timer < std::ssize(unit->block->timers); ++timer) {
      unit->timer(*unit->shared, timer) = nullptr;
    }
  }
  while (!calls_.empty()) {
    Call& call = *calls_.back();
    while (call.holdings != nullptr) {
      runtime_.give_back(call.holdings);
    }
    runtime_.discard_call(call);
  }
}

void World::restore(std::string_view key, std::string_view rest) {
  clear();
  Decoder{*this, key.data(), rest.data()}.read();
}

}  // namespace telsim::detail
