#pragma once

#include <string>
#include <vector>

#include <telsim/exchange/spec.hpp>

namespace telsim {

/// Reads and checks a spec, to be run by the interpreter. Each of `settings` is "NAME=VALUE", as for --set.
/// Throws InputError with all the faults that it finds.
Spec load_spec(const std::string& path, const std::vector<std::string>& settings = {});

/// The same for a spec in a string. Its includes are relative to the working folder.
Spec parse_spec(const std::string& text, const std::vector<std::string>& settings = {});

}  // namespace telsim
