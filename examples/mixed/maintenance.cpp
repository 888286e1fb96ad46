#include <mixed/maintenance.hpp>

#include <telsim/telsim.hpp>

namespace examples::maintenance {
namespace {

// Each call is one job. Every figure is assumed.
constexpr const char* exchange_spec = R"(
processors:
  CP: {kind: central, instruction_time: 10us}
traffic:
  lines: {rate: 200/s, send: OFFHOOK, to: LI}
blocks:
  LI:
    states:
      idle:
        OFFHOOK: {cp: 200, do: [{send: DIALTONE, to: PHONE}]}
  PHONE:
    processor: none
    states:
      idle:
        DIALTONE: {do: [{outcome: served}]}
measures:
  dial_tone: {from: OFFHOOK, to: DIALTONE}
)";
constexpr double call_rate = 200;
constexpr double call_time = 0.002;
constexpr double audit_rate = 60;
constexpr double audit_instructions = 500;  // The mean of an exponential.
constexpr double audit_time = 0.005;

constexpr double call_load = call_rate * call_time;
constexpr double audit_load = audit_rate * audit_time;
// The mean work that is left of the job in service: the rate times half the second moment.
constexpr double call_residue = call_rate * call_time * call_time / 2;
constexpr double residue = call_residue + audit_rate * audit_time * audit_time;
constexpr double idle = 1 - call_load - audit_load;

Comparisons theory(const std::string& buffer) {
  // In one buffer, all wait alike: Pollaczek and Khinchine.
  double call_wait = residue / idle;
  double audit_response = residue / idle + audit_time;
  if (buffer == "JBA") {
    // Audits go first, but interrupt nothing: Cobham.
    call_wait = residue / ((1 - audit_load) * idle);
    audit_response = residue / (1 - audit_load) + audit_time;
  } else if (buffer == "JBC") {
    // Calls interrupt audits, and so never see them: preemptive resume.
    call_wait = wait_when_alone();
    audit_response = (residue / idle + audit_time) / (1 - call_load);
  }
  return {{"mean wait of a call (s)", call_wait},
          {"mean response of an audit (s)", audit_response},
          {"CP utilization", 1 - idle}};
}

std::vector<double> simulate(const telsim::Spec& spec, const std::string& buffer, int replication,
                             double duration) {
  telsim::Simulation sim(1, replication);
  telsim::Exchange exchange{sim, spec};
  telsim::Stream random{sim, "audits"};
  telsim::Table responses{sim, "audit response"};
  telsim::CpTask audit{exchange, "audit", {.buffer = buffer}};

  sim.spawn("maintenance", [&] {
    for (;;) {
      telsim::hold(random.exponential(1 / audit_rate));
      sim.spawn("audit", [&] {
        const double start = sim.now();
        audit.execute(random.exponential(audit_instructions));
        responses.record(sim.now() - start);
      });
    }
  });
  sim.run_for(2);
  sim.reset_statistics();
  sim.run_for(duration);
  return {exchange.metric("dial_tone.mean") - call_time, responses.mean(), exchange.metric("CP.utilization")};
}

}  // namespace

double wait_when_alone() {
  return call_residue / (1 - call_load);
}

Comparisons study(const std::string& buffer, int replications, double duration) {
  const telsim::Spec spec = telsim::parse_spec(exchange_spec);
  Comparisons comparisons = theory(buffer);
  for (int replication = 0; replication < replications; ++replication) {
    record(comparisons, simulate(spec, buffer, replication, duration));
  }
  return comparisons;
}

}  // namespace examples::maintenance
