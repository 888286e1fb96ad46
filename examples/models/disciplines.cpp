#include <models/disciplines.hpp>

#include <functional>

#include <telsim/process/process_class.hpp>
#include <telsim/random/stream.hpp>
#include <telsim/resources/disciplines.hpp>
#include <telsim/resources/facility.hpp>

namespace examples::disciplines {
namespace {

using telsim::Queueing;

/// A discipline of one's own.
class ShortestFirst : public telsim::LineDiscipline {
 public:
  std::string name() const override { return "shortest first"; }
  void dispatch() override { serve_line(); }

 private:
  bool goes_before(telsim::Visit& newcomer, telsim::Visit& waiting) override {
    return newcomer.remaining() < waiting.remaining();
  }
};

/// Service is mostly constant here, since with exponential service most disciplines have the same mean.
struct Traffic {
  double rate;
  double service;
  int priority = 1;
  bool is_exponential = false;

  double load() const { return rate * service; }
  /// Its part in the service that an arrival finds left on the server.
  double residual() const { return load() * service / 2; }
};

struct Case {
  template <class Rule>
  Case(std::string title, Rule rule, std::vector<Traffic> sources, double closed_form,
       std::uint32_t count = 1)
      : name{std::move(title)},
        set_up{[rule](telsim::Facility& facility) { facility.set_discipline(rule); }},
        traffic{std::move(sources)},
        response{closed_form},
        servers{count} {}

  std::string name;
  std::function<void(telsim::Facility&)> set_up;
  std::vector<Traffic> traffic;
  double response;  // Of the first traffic.
  std::uint32_t servers;
};

/// The mean response where n present are served at rates[n - 1] in all, the last repeating.
double birth_and_death(double arrival_rate, const std::vector<double>& rates) {
  double weight = 1;
  double total = 1;
  double present = 0;
  for (std::size_t n = 1; n < 1000; ++n) {
    weight *= arrival_rate / rates[std::min(n, rates.size()) - 1];
    total += weight;
    present += static_cast<double>(n) * weight;
  }
  return present / total / arrival_rate;
}

/// Gaver's result for the lower of two priorities, when its service starts over.
double restarted_response(const Traffic& low, const Traffic& high) {
  const double busy = high.service / (1 - high.load());
  const double busy_square = busy * busy / (1 - high.load());
  const double failures = std::expm1(high.rate * low.service);
  const double lost = 1 / high.rate - low.service / failures;
  const double lost_square = 2 * lost / high.rate - low.service * low.service / failures;
  const double completion = low.service + failures * (lost + busy);
  const double variance = failures * (lost_square - lost * lost + busy_square - busy * busy) +
                          failures * (failures + 1) * (lost + busy) * (lost + busy);
  return completion + low.rate * (variance + completion * completion) / (2 * (1 - low.rate * completion)) +
         high.rate * busy_square / (2 * (1 + high.rate * busy));
}

/// Round robin with a service of exactly two slices, from the mean wait before each turn.
double two_turn_response(const Traffic& traffic) {
  const double slice = traffic.service / 2;
  const double a = traffic.rate * slice;
  const double first_wait = a * slice * (1 + 2 * a) / ((1 - 2 * a) * (1 + a));
  return traffic.service + first_wait + 2 * a * (first_wait + slice);
}

std::vector<Case> cases() {
  const Traffic plain{0.6, 1};
  const Traffic high{0.4, 0.5, 2};
  const Traffic low{0.2, 1.5, 1};
  const Traffic brief{high.rate, high.service};
  const double load = high.load() + low.load();
  const double residual = high.residual() + low.residual();
  const double high_wait = residual / (1 - high.load());
  const double low_wait = high_wait / (1 - load);
  const double shared = plain.service / (1 - plain.load());
  const std::vector<double> rates{1, 1.5, 2};
  return {
      {"fcfs", Queueing::fcfs, {plain}, plain.service + plain.residual() / (1 - plain.load())},
      {"fcfs, 3 servers, exponential", Queueing::fcfs, {{2, 1, 1, true}}, birth_and_death(2, {1, 2, 3}), 3},
      {"priority, high", Queueing::fcfs, {high, low}, high.service + high_wait},
      {"priority, low", Queueing::fcfs, {low, high}, low.service + low_wait},
      {"preempt-resume, high",
       Queueing::preempt_resume,
       {high, low},
       high.service + high.residual() / (1 - high.load())},
      {"preempt-resume, low",
       Queueing::preempt_resume,
       {low, high},
       low.service / (1 - high.load()) + low_wait},
      {"preempt-restart, low", Queueing::preempt_restart, {low, high}, restarted_response(low, high)},
      {"infinite server, exponential", Queueing::infinite_server, {{1, 5, 1, true}}, 5},
      {"lcfs-preempt", Queueing::lcfs_preempt, {plain}, shared},
      {"processor sharing", telsim::ProcessorSharing{}, {plain}, shared},
      {"load-dependent rates",
       telsim::ProcessorSharing::with_rates(rates),
       {{1.2, 1}},
       birth_and_death(1.2, rates)},
      {"round robin, two turns each", telsim::RoundRobin{0.5}, {plain}, two_turn_response(plain)},
      {"priority round robin, high",
       telsim::PriorityRoundRobin{high.service},
       {high, low},
       high.service + load * high.service / 2 / (1 - high.load())},
      {"clock-synchronous", telsim::ClockSynchronous{plain.service}, {plain}, plain.service + shared / 2},
      {"shortest first (one's own), short", ShortestFirst{}, {brief, low}, brief.service + high_wait},
  };
}

double mean_response(const Case& tried, int replication, double duration) {
  telsim::Simulation sim(1, replication);
  telsim::Stream random{sim, tried.name};
  telsim::ProcessClass watched{sim, "watched"};
  telsim::Facility facility{sim, "facility", tried.servers};
  tried.set_up(facility);

  for (const Traffic& traffic : tried.traffic) {
    sim.spawn("source", {.priority = traffic.priority}, [&] {
      for (;;) {
        telsim::hold(random.exponential(1 / traffic.rate));
        const double service = traffic.is_exponential ? random.exponential(traffic.service) : traffic.service;
        const telsim::Process customer =
            sim.spawn("customer", [&facility, service] { facility.use(service); });
        if (&traffic == &tried.traffic.front()) {
          watched.enroll(customer);
        }
      }
    });
  }
  sim.run_until(200);
  sim.reset_statistics();
  sim.run_for(duration);
  return facility.class_totals(watched).mean_response();
}

}  // namespace

Comparisons study(int replications, double duration) {
  Comparisons results;
  for (const Case& tried : cases()) {
    results.push_back({tried.name, tried.response});
    for (int replication = 0; replication < replications; ++replication) {
      results.back().runs.record(mean_response(tried, replication, duration));
    }
  }
  return results;
}

}  // namespace examples::disciplines
