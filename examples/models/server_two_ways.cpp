#include <models/server_two_ways.hpp>

#include <deque>

#include <telsim/resources/condition.hpp>
#include <telsim/resources/semaphore.hpp>
#include <telsim/stats/box.hpp>

namespace examples::server {
namespace {

constexpr double load = 0.6;  // Assumed, with exponential times and a mean service of 1.

/// Boxes tell waiting from service in both ways, also where the customer cannot.
struct Shop {
  template <class Customer>
  std::vector<double> run(double duration, Customer customer) {
    sim.spawn("arrivals", [&] {
      for (;;) {
        telsim::hold(arrivals.exponential(1 / load));
        sim.spawn("customer", customer);
      }
    });
    sim.run_until(duration / 10);
    sim.reset_statistics();
    sim.run_for(duration);
    return {waiting.times().mean(), in_service.times().mean(), in_service.population().mean()};
  }

  void serve() {
    const auto stay = in_service.scoped_enter();
    telsim::hold(services.exponential(1));
  }

  telsim::Simulation& sim;
  telsim::Stream arrivals{sim, "arrivals"};
  telsim::Stream services{sim, "services"};
  telsim::Box waiting{sim, "waiting"};
  telsim::Box in_service{sim, "in service"};
};

std::vector<double> with_passive_server(Shop& shop, double duration) {
  telsim::Semaphore server{shop.sim, "server", 1};
  return shop.run(duration, [&] {
    const double arrived_at = shop.waiting.enter();
    server.wait();
    shop.waiting.exit(arrived_at);
    shop.serve();
    server.signal();
  });
}

std::vector<double> with_active_server(Shop& shop, double duration) {
  std::deque<double> arrival_times;
  telsim::Semaphore done{shop.sim, "done", 0};
  // A customer who has been signalled is still in the queue when conditions are evaluated.
  telsim::Condition has_work{shop.sim, "has work", [&] { return done.waiting() > done.value(); }};

  shop.sim.spawn("server", {.daemon = true}, [&] {
    for (;;) {
      has_work.wait();
      shop.waiting.exit(arrival_times.front());
      arrival_times.pop_front();
      shop.serve();
      done.signal();
    }
  });
  return shop.run(duration, [&] {
    arrival_times.push_back(shop.waiting.enter());
    done.wait();
  });
}

}  // namespace

Comparisons study(Way way, int replications, double duration) {
  Comparisons results{{"waiting time", load / (1 - load)}, {"service time", 1}, {"utilization", load}};
  for (int replication = 0; replication < replications; ++replication) {
    telsim::Simulation sim(1, replication);
    Shop shop{sim};
    record(results, way == Way::passive_server ? with_passive_server(shop, duration)
                                               : with_active_server(shop, duration));
  }
  return results;
}

}  // namespace examples::server
