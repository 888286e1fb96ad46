// The workloads on SystemC threads. Queues are plain containers with immediate notification, which spares
// the delta cycles of sc_fifo and the waking of every waiter by sc_mutex.
#include <array>
#include <deque>
#include <systemc>

#include <telsim/random/stream.hpp>
#include <telsim/stats/tally.hpp>

#include "contest.hpp"

namespace bench {
namespace {

using sc_core::sc_event;
using sc_core::sc_spawn;

sc_core::sc_time to_time(double seconds) {
  return sc_core::sc_time::from_value(to_ticks(seconds));
}

double now() {
  return static_cast<double>(sc_core::sc_time_stamp().value()) / ticks_per_second;
}

void hold(double seconds) {
  sc_core::wait(to_time(seconds));
}

double run_until(double end) {
  return seconds_of([&] { sc_core::sc_start(to_time(end)); });
}

Result mm1_two_processes(double customers) {
  std::deque<double> queue;
  sc_event has_customer;
  telsim::Tally response;
  telsim::Stream gaps{seed, 0, "gaps"};
  telsim::Stream services{seed, 0, "services"};
  sc_spawn([&] {
    for (;;) {
      hold(gaps.exponential(mm1::gap));
      queue.push_back(now());
      if (queue.size() == 1) {
        has_customer.notify();
      }
    }
  });
  sc_spawn([&] {
    for (;;) {
      if (queue.empty()) {
        sc_core::wait(has_customer);
      }
      hold(services.exponential(mm1::service));
      response.record(now() - queue.front());
      queue.pop_front();
    }
  });
  const double seconds = run_until(customers * mm1::gap);
  return {seconds, static_cast<double>(response.count()), {{"response", response.mean()}}};
}

Result hold_1e3(double holds) {
  constexpr int processes = 1000;
  telsim::Stream random{seed, 0, "holds"};
  std::int64_t done = 0;
  for (int i = 0; i < processes; ++i) {
    sc_spawn([&] {
      for (;;) {
        hold(random.exponential(1));
        ++done;
      }
    });
  }
  const double seconds = run_until(holds / processes);
  return {seconds, static_cast<double>(done), {}};
}

/// First come, first served. A thread waits once for each use: for the end of its service.
class Server {
 public:
  void use(double service, sc_event& done) {
    line_.push_back({service, &done});
    if (line_.size() == 1) {
      busy_since_ = now();
      done.notify(to_time(service));
    }
    sc_core::wait(done);
    line_.pop_front();
    if (line_.empty()) {
      busy_time_ += now() - busy_since_;
    } else {
      line_.front().done->notify(to_time(line_.front().service));
    }
  }

  double utilization() const { return (busy_time_ + (line_.empty() ? 0 : now() - busy_since_)) / now(); }

 private:
  struct Request {
    double service;
    sc_event* done;
  };

  std::deque<Request> line_;
  double busy_since_ = 0;
  double busy_time_ = 0;
};

Result run_terminals(double duration) {
  using namespace terminals;
  telsim::Stream random{seed, 0, "terminals"};
  telsim::Tally response;
  Server cpu;
  std::array<Server, disks> drives;
  const auto terminal = [&] {
    sc_event done;
    for (;;) {
      hold(on_tick(random.exponential(think_time)));
      const double began = now();
      cpu.use(on_tick(random.exponential(cpu_time)), done);
      while (!random.chance(exit_chance)) {
        Server& drive = drives[random.uniform_int(0, disks - 1)];
        drive.use(on_tick(random.exponential(disk_time)), done);
        cpu.use(on_tick(random.exponential(cpu_time)), done);
      }
      response.record(now() - began);
    }
  };
  for (int i = 0; i < count; ++i) {
    sc_spawn(terminal);
  }
  const double seconds = run_until(duration);
  return {seconds,
          static_cast<double>(response.count()),
          {{"response", response.mean()}, {"cpu_utilization", cpu.utilization()}}};
}

}  // namespace
}  // namespace bench

int sc_main(int argc, char** argv) {
  using namespace bench;
  return contest(argc, argv,
                 {{"mm1", "customers", mm1_two_processes},
                  {"hold_1e3", "holds", hold_1e3},
                  {"terminals", "simulated seconds", run_terminals}});
}
