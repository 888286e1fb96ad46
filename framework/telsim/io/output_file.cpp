#include <telsim/io/output_file.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <climits>
#include <system_error>
#include <utility>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

/// With its final slash.
std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == path.npos ? "./" : path.substr(0, slash + 1);
}

/// The number in a path like /dev/fd/1, or -1.
int descriptor_named(std::string_view path) {
  if (path == "/dev/stdout" || path == "/dev/stderr") {
    return path == "/dev/stdout" ? STDOUT_FILENO : STDERR_FILENO;
  }
  int descriptor = -1;
  if (path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/")) {
    std::from_chars(path.data() + path.rfind('/') + 1, path.data() + path.size(), descriptor);
  }
  return descriptor;
}

/// Also follows a link to a file that does not exist yet. A loop is left for stat() to report.
std::string follow_links(std::string path) {
  std::array<char, PATH_MAX> buffer{};
  for (int links = 0; links < 40 && descriptor_named(path) < 0; ++links) {
    const ssize_t length = ::readlink(path.c_str(), buffer.data(), buffer.size());
    if (length <= 0) {
      break;
    }
    path = (buffer[0] == '/' ? "" : folder_of(path)) + std::string(buffer.data(), length);
  }
  return path;
}

}  // namespace

class OutputFile::Writer : public std::streambuf {
 public:
  explicit Writer(const std::string& path) : path_(path), target_(follow_links(path)) {
    setp(buffer_.data(), buffer_.data() + buffer_.size());
  }
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  ~Writer() override {
    if (descriptor_ >= 0) {
      ::close(descriptor_);
    }
    if (!temporary_.empty()) {
      ::unlink(temporary_.c_str());
    }
  }

  void open() {
    if (path_.empty()) {
      throw OutputError("the name of a file to write is empty");
    }
    // Standard output may be a file that the shell appends to, which must not be replaced.
    if (const int inherited = descriptor_named(target_); inherited >= 0) {
      descriptor_ = check(::fcntl(inherited, F_DUPFD_CLOEXEC, 0));
      return;
    }
    struct stat earlier {};
    if (::stat(target_.c_str(), &earlier) != 0) {
      if (errno != ENOENT) {
        fail(errno);
      }
      open_temporary(0666);
    } else if (S_ISREG(earlier.st_mode)) {
      check(::access(target_.c_str(), W_OK));
      open_temporary(0600);
      // Some file systems have neither owners nor permissions, and only root may give a file away.
      [[maybe_unused]] const int owned = ::fchown(descriptor_, earlier.st_uid, earlier.st_gid);
      ::fchmod(descriptor_, earlier.st_mode & 0777);
    } else {
      descriptor_ = check(::open(target_.c_str(), O_WRONLY | O_CLOEXEC));
    }
  }

  void commit() {
    sync();
    if (descriptor_ < 0) {
      return;
    }
    if (replaces_) {
      check(::fsync(descriptor_));
      if (temporary_.empty()) {
        const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
        name_temporary([&](const char* name) {
          return ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
        });
      }
    }
    check(::close(std::exchange(descriptor_, -1)));
    if (replaces_) {
      check(::rename(temporary_.c_str(), target_.c_str()));
      temporary_.clear();
    }
  }

 private:
  void open_temporary(mode_t mode) {
    replaces_ = true;
#ifdef O_TMPFILE
    // A file without a name leaves nothing behind even if the program is killed.
    if (::access("/proc/self/fd", X_OK) == 0) {
      descriptor_ = ::open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
    }
#endif
    if (descriptor_ < 0) {
      descriptor_ = name_temporary(
          [&](const char* name) { return ::open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode); });
    }
  }

  /// Calls `create` with new names beside the target until one is free.
  template <class Create>
  int name_temporary(const Create& create) {
    for (int attempt = 0;; ++attempt) {
      std::string name = fmt::format("{}.telsim-{}-{}.tmp", folder_of(target_), ::getpid(), attempt);
      const int result = create(name.c_str());
      if (result >= 0) {
        temporary_ = std::move(name);
        return result;
      }
      if (errno != EEXIST) {
        fail(errno);
      }
    }
  }

  int sync() override {
    if (failure_ != 0) {
      fail(failure_);
    }
    for (const char* next = pbase(); next < pptr();) {
      const ssize_t count = ::write(descriptor_, next, pptr() - next);
      if (count >= 0) {
        next += count;
      } else if (errno != EINTR) {
        fail(errno);
      }
    }
    setp(pbase(), epptr());
    return 0;
  }

  int_type overflow(int_type byte) override {
    sync();
    return byte == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(byte));
  }

  int check(int result) {
    if (result < 0) {
      fail(errno);
    }
    return result;
  }

  [[noreturn]] void fail(int cause) {
    failure_ = cause;
    const std::string reason = cause == ENOENT   ? "its folder does not exist; create it first"
                               : cause == EISDIR ? "it is a folder; name a file in it"
                                                 : std::generic_category().message(cause);
    throw OutputError(path_ + ": cannot be written: " + reason);
  }

  std::string path_;
  std::string target_;
  std::string temporary_;
  int descriptor_ = -1;
  int failure_ = 0;
  bool replaces_ = false;
  std::array<char, 1 << 16> buffer_{};
};

OutputFile::OutputFile(const std::string& path)
    : writer_(std::make_unique<Writer>(path)), stream_(writer_.get()) {
  writer_->open();
  stream_.exceptions(std::ios::badbit);
}

OutputFile::~OutputFile() = default;

void OutputFile::commit() {
  writer_->commit();
}

void replace_file(const std::string& path, std::string_view content) {
  OutputFile file(path);
  file.stream() << content;
  file.commit();
}

}  // namespace telsim::detail
