#pragma once

#include <string>
#include <string_view>

namespace telsim::detail {

/// A file or pipe, read in pieces. Failures are InputErrors that name the path.
class InputFile {
 public:
  explicit InputFile(std::string path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// The next 64 KiB, valid until the next call. Shorter only at the end, and empty after it.
  std::string_view read();
  /// Goes back to the start. False for a pipe.
  bool rewind();

 private:
  [[noreturn]] void fail(int cause) const;

  std::string path_;
  std::string buffer_;
  int descriptor_;
};

}  // namespace telsim::detail
