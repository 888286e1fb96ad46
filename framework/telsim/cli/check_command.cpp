#include <telsim/cli/commands.hpp>

#include <fmt/core.h>

#include <telsim/model/model.hpp>
#include <telsim/study/replication.hpp>

namespace telsim::detail {
namespace {

int check(const Invocation& invocation) {
  const Spec spec = invocation.load();
  const Model& model = spec.model();
  check_call_records(model);
  std::size_t blocks = 0;
  std::size_t rules = 0;
  for (const Design& design : model.designs) {
    blocks += design.blocks.size();
    for (const Block& block : design.blocks) {
      rules += block.rules.size();
    }
  }
  invocation.out << fmt::format("{}: ok (blocks: {}, transitions: {})\n", model.files.front().path, blocks,
                                rules);
  return status_done;
}

}  // namespace

Command check_command() {
  return {"check", "Read and check a spec, without running it", {set_option()}, {"SPEC"}, check};
}

}  // namespace telsim::detail
