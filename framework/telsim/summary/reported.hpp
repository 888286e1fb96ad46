#pragma once

#include <iosfwd>

namespace telsim::detail {

/// A Component of a higher layer that writes its own part of report().
class Reported {
 public:
  virtual void write_section(std::ostream& out) const = 0;

 protected:
  ~Reported() = default;
};

}  // namespace telsim::detail
