#pragma once

#include <map>
#include <string>
#include <vector>

#include <telsim/model/place.hpp>

namespace telsim::detail {

/// Collects a spec's faults, so that they can all be shown at once.
class Diagnostics {
 public:
  explicit Diagnostics(const std::vector<SourceFile>& files) : files_{files} {}

  /// Only the first at each place is kept: aliases, block types and nodes read one line many times.
  void error(Place place, std::string text);
  /// "there is no `kind` 'name'", with the nearest of `known`.
  void unknown(Place place, std::string_view kind, std::string_view name,
               const std::vector<std::string>& known);
  /// "is already defined at ...", with the other line.
  void duplicate(Place place, std::string_view name, Place first);

  bool has_errors() const { return !errors_.empty(); }
  /// Throws InputError with all of them, in the order of the files, if there are any.
  void throw_errors() const;

 private:
  const std::vector<SourceFile>& files_;
  std::map<Place, std::string> errors_;
};

}  // namespace telsim::detail
