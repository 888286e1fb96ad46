#include <telsim/cli/compiler.hpp>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <sstream>

#include <fmt/format.h>

#include <telsim/io/installation.hpp>
#include <telsim/io/output_file.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

namespace fs = std::filesystem;

class ScratchFolder {
 public:
  ScratchFolder() : path_{fs::temp_directory_path() / "telsim-XXXXXX"} {
    if (mkdtemp(path_.data()) == nullptr) {
      throw OutputError{fmt::format("cannot make the folder {}: {}; set TMPDIR to a writable one", path_,
                                    std::strerror(errno))};
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

void append_words(std::vector<std::string>& words, const char* text) {
  std::istringstream stream{text != nullptr ? text : ""};
  for (std::string word; stream >> word;) {
    words.push_back(word);
  }
}

/// No shell takes part, so no path needs quoting.
void run_compiler(std::vector<std::string> words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ);
      error != 0) {
    throw InputError{
        fmt::format("cannot run the compiler {}: {}; install g++, or name another in CXX. "
                    "`telsim run` needs none",
                    words[0], std::strerror(error))};
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (!WIFEXITED(status) || WEXITSTATUS(status) != 0) {
    throw InputError{
        fmt::format("{} failed, with the messages above; it needs C++20, and the development packages "
                    "of yaml-cpp, utf8proc, fmt and Boost.Context",
                    words[0])};
  }
}

}  // namespace

void compile_program(const std::vector<GeneratedFile>& files, const std::string& program) {
  const std::string prefix = installation_prefix();
  OutputFile output{program};
  const ScratchFolder scratch;
  std::vector<std::string> words;
  append_words(words, std::getenv("CXX"));
  if (words.empty()) {
    words.emplace_back(fs::exists(TELSIM_COMPILER) ? TELSIM_COMPILER : "c++");
  }
  append_words(words, "-std=c++20 -ffp-contract=off " TELSIM_COMPILE_FLAGS);
  append_words(words, std::getenv("CXXFLAGS"));
  words.push_back("-I" + prefix + "/include");
  for (const GeneratedFile& file : files) {
    replace_file(scratch / file.name, file.text);
    if (file.name.ends_with(".cpp")) {
      words.push_back(scratch / file.name);
    }
  }
  words.insert(words.end(),
               {"-o", scratch / "program", prefix + "/lib/libtelsim.a", prefix + "/lib/libtelsim_core.a"});
  append_words(words, TELSIM_LINK_FLAGS);
  run_compiler(std::move(words));

  output.stream() << read_bytes(scratch / "program", std::size_t{1} << 32);
  output.commit();
  // Whoever may read it may run it.
  if (fs::is_regular_file(program)) {
    const auto readable = static_cast<unsigned>(fs::status(program).permissions()) & 0444U;
    fs::permissions(program, static_cast<fs::perms>(readable >> 2), fs::perm_options::add);
  }
}

}  // namespace telsim::detail
