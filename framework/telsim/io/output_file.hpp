#pragma once

#include <memory>
#include <ostream>
#include <string>
#include <string_view>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

/// A result could not be written: a full disk, an unwritable folder, a closed pipe.
class OutputError : public Error {
 public:
  using Error::Error;
};

/// A file that takes the place of an earlier one only once it is whole. It keeps that one's permissions,
/// and symbolic links to it. Devices and pipes, such as /dev/stdout, are written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without commit(), leaves the earlier file and nothing else.
  ~OutputFile();

  /// A write that fails throws OutputError, so that a long run does not go on in vain.
  std::ostream& stream() { return stream_; }
  void commit();

 private:
  class Writer;

  std::unique_ptr<Writer> writer_;
  std::ostream stream_;
};

void replace_file(const std::string& path, std::string_view content);

}  // namespace telsim::detail
