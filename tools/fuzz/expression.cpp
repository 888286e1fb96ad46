// Any text as an expression in a transition: it is either refused with an InputError, or can be run.
#include <cstdint>

#include <telsim/interpreter/load.hpp>
#include <telsim/io/escape.hpp>
#include <telsim/study/single_run.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string spec =
      "params: {n: 3, t: 2s, r: 5/s, route: [1, 2], a-b: 1}\ncall: {x: 1}\nsignals: {GO: {fields: {f: "
      "1ms}}}\n"
      "processors: {CP: {kind: central, instruction_time: 1us}}\npools: {p: 1}\ntraffic: {s: {at: [0s], "
      "send: GO}}\n"
      "blocks: {X: {vars: {v: true}, states: {i: {GO: {do: [{record: {m: " +
      telsim::detail::json_string(std::string{data, data + size}) + "}}]}}}}}";
  try {
    telsim::detail::run_replication(telsim::parse_spec(spec), 0);
  } catch (const telsim::InputError&) {
    return 0;
  } catch (const telsim::RunError&) {
    return 0;
  }
  return 0;
}
