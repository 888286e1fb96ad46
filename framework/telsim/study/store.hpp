#pragma once

#include <telsim/experiment/workers.hpp>

namespace telsim::detail {

/// Workers that keep each result in `folder` as soon as `workers` have it, and answer from there when they
/// can. `fingerprint` is that of the spec and its settings, and `description` says the same to a reader.
/// Throws InputError if the folder holds runs with another fingerprint, or from another build of the program.
std::unique_ptr<Workers> make_store(Workers& workers, const std::string& folder, std::uint64_t fingerprint,
                                    const std::string& description);

}  // namespace telsim::detail
