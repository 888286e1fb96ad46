#include <telsim/io/input_file.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

InputFile::InputFile(std::string path)
    : path_(std::move(path)),
      buffer_(1 << 16, '\0'),
      descriptor_(::open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) {
    fail(errno);
  }
}

InputFile::~InputFile() {
  ::close(descriptor_);
}

std::string_view InputFile::read() {
  std::size_t filled = 0;
  while (filled < buffer_.size()) {
    const ssize_t count = ::read(descriptor_, buffer_.data() + filled, buffer_.size() - filled);
    if (count == 0) {
      break;
    }
    if (count > 0) {
      filled += count;
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
  return {buffer_.data(), filled};
}

bool InputFile::rewind() {
  return ::lseek(descriptor_, 0, SEEK_SET) == 0;
}

void InputFile::fail(int cause) const {
  if (path_.empty()) {
    throw InputError("the name of a file to read is empty");
  }
  if (cause == ENOENT) {
    throw InputError(path_ + ": no such file; check the name and the folder");
  }
  if (cause == EISDIR) {
    throw InputError(path_ + ": this is a folder; name a file in it");
  }
  throw InputError(path_ + ": cannot be read: " + std::generic_category().message(cause));
}

}  // namespace telsim::detail
