// Any bytes as a spec: it is either refused with an InputError, or can be checked, generated and run for a
// while.
#include <cstdint>

#include <generators/cpp_generator.hpp>
#include <generators/diagram.hpp>
#include <telsim/exchange/exchange.hpp>
#include <telsim/interpreter/load.hpp>
#include <telsim/lint/lint.hpp>
#include <telsim/model/model.hpp>
#include <telsim/verify/verify.hpp>

namespace {

class StopSoon final : public telsim::Observer {
 public:
  void observe(const telsim::TraceEvent& /*event*/) override {
    if (++events_ > 2000) {
      throw telsim::RunError{"enough"};
    }
  }

 private:
  int events_ = 0;
};

/// Large ones are within the limits, but would only make the fuzzer slow.
bool is_small(const telsim::detail::Model& model) {
  bool small = model.nodes.size() < 50 && model.metrics.size() < 5000;
  for (const auto& source : model.sources) {
    small = small && source.population < 1000 && model.design_of(source).burst == telsim::detail::none;
  }
  return small;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text{data, data + size};
  try {
    const telsim::Spec spec = telsim::parse_spec(text);
    telsim::detail::code_fingerprint(spec.model());
    if (is_small(spec.model())) {
      telsim::detail::find_warnings(spec.model());
      telsim::detail::draw_block_diagram(spec.model(), telsim::detail::DiagramFormat::graphviz);
      telsim::detail::check_scenarios(
          spec, [&](const std::vector<std::string>& settings) { return telsim::parse_spec(text, settings); });
      telsim::Simulation simulation;
      StopSoon observer;
      const telsim::Exchange exchange{simulation, spec, {.observer = &observer}};
      simulation.run_until(60);
      exchange.result();
    }
  } catch (const telsim::InputError&) {
    return 0;
  } catch (const telsim::RunError&) {
    return 0;
  }
  return 0;
}
