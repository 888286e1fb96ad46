#include <telsim/cli/commands.hpp>

#include <filesystem>

#include <fmt/format.h>

#include <telsim/io/installation.hpp>
#include <telsim/io/output_file.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

int write_new_spec(const Invocation& invocation) {
  const std::string text =
      fmt::format("# yaml-language-server: $schema={}\n{}", locate("telsim:specs/schema.json"),
                  read_bytes(locate("telsim:specs/small_exchange.yaml"), 1 << 20));
  if (invocation.operand.empty()) {
    invocation.out << text;
    return status_done;
  }
  if (std::filesystem::exists(invocation.operand)) {
    throw InputError{fmt::format("{} exists already; give another name, or remove it", invocation.operand)};
  }
  replace_file(invocation.operand, text);
  invocation.err << fmt::format("wrote {0}; try: telsim run {0}\n", invocation.operand);
  return status_done;
}

}  // namespace

Command new_command() {
  return {.name = "new",
          .summary = "Write a small commented spec to start from, to FILE or standard output",
          .examples = {"exchange.yaml"},
          .run = write_new_spec,
          .takes_spec = false,
          .needs_spec_file = true,
          .operand = {"FILE", "The file to write, which must not exist"}};
}

}  // namespace telsim::detail
