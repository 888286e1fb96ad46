#pragma once

#include <stdexcept>

namespace telsim {

/// The base of everything that telsim throws. The text names the place and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The library was used against its rules: a negative hold, a release by a non-holder.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// A file or an option is wrong, so that nothing could be simulated.
class InputError : public Error {
 public:
  using Error::Error;
};

}  // namespace telsim
