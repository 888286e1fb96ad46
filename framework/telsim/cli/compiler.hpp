#pragma once

#include <string>
#include <vector>

#include <generators/cpp_generator.hpp>

namespace telsim::detail {

/// Compiles generated files and links them with the installed telsim. An earlier `program` is replaced
/// only by a whole one. The compiler's own messages go to standard error.
void compile_program(const std::vector<GeneratedFile>& files, const std::string& program);

}  // namespace telsim::detail
