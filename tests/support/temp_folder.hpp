#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace support {

/// A folder that is removed at the end of the test.
class TempFolder {
 public:
  TempFolder() : path_{std::filesystem::temp_directory_path() / "telsim-test-XXXXXX"} {
    if (mkdtemp(path_.data()) == nullptr) {
      throw std::runtime_error{"cannot make " + path_};
    }
  }
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder() { std::filesystem::remove_all(path_); }

  std::string path(const std::string& name) const { return path_ + "/" + name; }
  std::ptrdiff_t entries() const { return std::distance(std::filesystem::directory_iterator{path_}, {}); }

  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view text) const {
    std::filesystem::create_directories(std::filesystem::path{path(name)}.parent_path());
    std::ofstream{path(name), std::ios::binary} << text;
    return path(name);
  }

  std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream{path(name), std::ios::binary}.rdbuf();
    return text.str();
  }

 private:
  std::string path_;
};

}  // namespace support
