// `gen` and `build`.
#include <telsim/cli/commands.hpp>

#include <deque>
#include <filesystem>

#include <fmt/format.h>

#include <telsim/cli/compiler.hpp>
#include <telsim/interpreter/load.hpp>
#include <telsim/io/installation.hpp>
#include <telsim/io/output_file.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {
namespace {

namespace fs = std::filesystem;

std::string output_of(const Invocation& invocation, const char* example) {
  if (!invocation.has("--output")) {
    throw InputError{fmt::format("say where the output goes, as in -o {}", example)};
  }
  return *invocation.value("--output");
}

std::vector<GeneratedFile> generate(const Invocation& invocation, const Model& model) {
  return generate_cpp(model,
                      {.name = invocation.value("--name").value_or(fs::path{invocation.spec_path}.stem()),
                       .settings = invocation.settings(),
                       .data_folder = fs::current_path()});
}

std::string make_escaped(const std::string& path) {
  std::string escaped;
  for (const char c : fs::absolute(locate(path)).lexically_normal().string()) {
    escaped += c == ' ' || c == '#' ? "\\" : c == '$' ? "$" : "";
    escaped += c;
  }
  return escaped;
}

int gen(const Invocation& invocation) {
  const fs::path folder = output_of(invocation, "generated");
  // Native names are not checked here: the program that this becomes part of may have its own.
  const Spec spec = load_spec(invocation.spec_path, invocation.settings());
  invocation.vet(spec.model());
  const std::vector<GeneratedFile> files = generate(invocation, spec.model());
  if (std::error_code error; !fs::create_directories(folder, error) && error) {
    throw OutputError{fmt::format("cannot make the folder {}: {}", folder.string(), error.message())};
  }
  // The files belong together, so none is replaced until all are written.
  std::deque<OutputFile> outputs;
  for (const GeneratedFile& file : files) {
    outputs.emplace_back(folder / file.name).stream() << file.text << std::flush;
  }
  if (const std::optional<std::string> depfile = invocation.value("--depfile")) {
    std::string rule = make_escaped(folder / files[1].name) + ":";
    for (const SourceFile& file : spec.model().files) {
      rule += file.is_setting ? "" : " " + make_escaped(file.path);
    }
    outputs.emplace_back(*depfile).stream() << rule << '\n' << std::flush;
  }
  for (OutputFile& output : outputs) {
    output.commit();
  }
  for (const GeneratedFile& file : files) {
    invocation.out << (folder / file.name).string() << '\n';
  }
  return status_done;
}

int build(const Invocation& invocation) {
  const std::string program = output_of(invocation, "exchange");
  const Spec spec = invocation.load();
  compile_program(generate(invocation, spec.model()), program);
  invocation.err << fmt::format("built {0}; try {1}{0} run\n", program,
                                program.find('/') == std::string::npos ? "./" : "");
  return status_done;
}

}  // namespace

Command gen_command() {
  return {
      .name = "gen",
      .summary = "Write the model's dispatch tables as C++",
      .options = {output_option("--output", "DIR", "The folder to write to", "-o"),
                  {"--name", "NAME", "The name of the files, and of load_NAME(); the spec's by default"},
                  output_option("--depfile", "FILE", "Also write a make rule that lists the spec's files"),
                  set_option()},
      .examples = {"SPEC -o generated"},
      .run = gen,
      .needs_spec_file = true};
}

Command build_command() {
  return {.name = "build",
          .summary = "Compile the model into a program of its own, which takes the same commands",
          .options = {output_option("--output", "PROGRAM", "The program to write", "-o"), set_option()},
          .examples = {"SPEC -o exchange"},
          .run = build,
          .needs_spec_file = true};
}

}  // namespace telsim::detail
