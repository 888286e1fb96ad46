// An observer turns off the fast paths, and most tests have one. So both ways must give the same metrics.
#include <bit>

#include <support/catch.hpp>
#include <support/specs.hpp>

#include "random_spec.hpp"

namespace {

class Idler final : public telsim::Observer {
 public:
  void observe(const telsim::TraceEvent& /*event*/) override { ++events; }

  std::uint64_t events = 0;
};

void check_same_with_observer(const telsim::Spec& spec) {
  Idler idler;
  const telsim::RunResult plain = telsim::detail::run_replication(spec, 0);
  const telsim::RunResult observed = telsim::detail::run_replication(spec, 0, {.observer = &idler});
  CHECK(idler.events > 100);
  std::string differing;
  for (std::size_t i = 0; i < plain.metrics.size(); ++i) {
    const bool is_same =
        std::bit_cast<std::uint64_t>(plain.metrics[i]) == std::bit_cast<std::uint64_t>(observed.metrics[i]);
    differing += is_same ? "" : spec.metric_names()[i] + " ";
  }
  INFO(differing);
  CHECK(differing.empty());
}

}  // namespace

TEST_CASE("an observer changes no metric of a random spec") {
  const unsigned seed = GENERATE(range(1U, 7U));
  const std::string servers = GENERATE("1", "3");
  CAPTURE(seed, servers);
  check_same_with_observer(telsim::parse_spec(random_spec(seed), {"processors.CP.servers=" + servers}));
}

TEST_CASE("an observer changes no metric of a shipped spec") {
  const auto [path, processor] = GENERATE(table<std::string, std::string>({
      {"specs/small_exchange.yaml", "processors.CP"},
      {"specs/axe/local_exchange.yaml", "processors.CP"},
      {"specs/link_supervision.yaml", "processors.CP"},
      {"specs/sip/proxy.yaml", "processors.CP"},
      {"specs/isup/network.yaml", "T.processors.CP"},
      {"specs/5g/registration.yaml", "AMF.processors.CP"},
  }));
  const std::string servers = GENERATE("1", "3");
  CAPTURE(path, servers);
  check_same_with_observer(
      telsim::load_spec(path, {processor + ".servers=" + servers, "--warmup=5s", "--duration=40s"}));
}
