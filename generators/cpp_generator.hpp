#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace telsim::detail {

struct Model;

struct GeneratedFile {
  std::string name;
  std::string text;
};

struct GeneratorOptions {
  std::string name;  ///< Of the files, and of the function that loads the model.
  std::vector<std::string> settings;
  std::string data_folder;
};

/// NAME.hpp, NAME.cpp with the dispatch tables and the spec's text, and NAME_main.cpp, in that order.
std::vector<GeneratedFile> generate_cpp(const Model& model, const GeneratorOptions& options);

/// The same for two models exactly if the same tables serve both.
std::uint64_t code_fingerprint(const Model& model);

}  // namespace telsim::detail
