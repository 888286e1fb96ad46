#pragma once

#include <telsim/cli/command.hpp>
#include <telsim/io/output_file.hpp>

namespace telsim::detail {

/// Standard output, or the file that -o names.
class Destination {
 public:
  static Option option() {
    return output_option("--output", "FILE", "Write to this file, by default in the format of its ending",
                         "-o");
  }

  /// The index in `formats` of the one that --format names, or else the ending of the file; or else 0.
  /// Throws InputError if that ending promises a picture that the command does not draw, with `remedy`.
  static std::size_t format(const Invocation& invocation, const std::vector<std::string>& formats,
                            const char* remedy);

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
