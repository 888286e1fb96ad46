#include <telsim/io/installation.hpp>

#include <cstdlib>
#include <filesystem>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

// Defined by <telsim/telsim.hpp>, in a program that includes it.
[[gnu::weak]] extern const char* const umbrella_header;

std::string installation_prefix() {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const char* given = std::getenv("TELSIM_PREFIX");
  const fs::path beside = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  const fs::path header = &umbrella_header != nullptr ? umbrella_header : "";
  for (const fs::path& prefix :
       {fs::path{given != nullptr ? given : ""}, beside, header.parent_path().parent_path().parent_path(),
        fs::path{TELSIM_BUILD_PREFIX}, fs::path{TELSIM_INSTALL_PREFIX}}) {
    if (!prefix.empty() && fs::exists(prefix / "share/telsim/specs", ignored)) {
      return prefix;
    }
  }
  throw InputError{
      "cannot find the files that telsim ships; set TELSIM_PREFIX to the folder that holds share/telsim"};
}

std::string locate(const std::string& path) {
  return path.starts_with(shipped_prefix)
             ? installation_prefix() + "/share/telsim/" + path.substr(shipped_prefix.size())
             : path;
}

std::string_view version() {
  return TELSIM_VERSION;
}

}  // namespace telsim::detail
