#pragma once

#include <telsim/cli/command.hpp>
#include <telsim/io/output_file.hpp>

namespace telsim::detail {

/// Standard output, or the file that -o names.
class Destination {
 public:
  static Option option() { return {"--output", "FILE", "Write to this file", false, "-o"}; }

  explicit Destination(const Invocation& invocation) : out_{invocation.out} {
    if (const std::optional<std::string> path = invocation.value("--output")) {
      file_.emplace(*path);
    }
  }

  std::ostream& stream() { return file_ ? file_->stream() : out_; }

  void commit() {
    if (file_) {
      file_->commit();
    }
    out_.flush();
  }

 private:
  std::ostream& out_;
  std::optional<OutputFile> file_;
};

}  // namespace telsim::detail
