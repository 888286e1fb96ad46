#include <telsim/io/installation.hpp>

#include <cstdlib>
#include <filesystem>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

std::string installation_prefix() {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const char* given = std::getenv("TELSIM_PREFIX");
  const fs::path beside = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  for (const fs::path& prefix : {fs::path{given != nullptr ? given : ""}, beside,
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
