#pragma once

#include <telsim/study/task.hpp>

namespace telsim::detail {

struct StoreOptions {
  std::string folder;
  std::uint64_t fingerprint = 0;  ///< Of the spec and its settings,
  std::string description;        ///< and the same for a reader.
  std::function<void(const std::string&)> note;
};

/// Workers that keep each result in a folder as soon as `workers` have it, and answer from there when they
/// can. Throws InputError if the folder holds runs with another fingerprint. Runs that another build has
/// stored are reported as they are; a run that is missing among them fails, unless a stored one still comes
/// out the same.
std::unique_ptr<Workers> make_store(Workers& workers, Shelf& shelf, const StoreOptions& options);

}  // namespace telsim::detail
