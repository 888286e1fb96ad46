// What generated code calls.
#pragma once

#include <cstdint>
#include <span>

#include <telsim/exchange/spec.hpp>

namespace telsim::detail {

struct EmbeddedFile {
  const char* path;
  const char* text;
};

struct GeneratedModel {
  const DesignCode* code;
  std::uint64_t fingerprint;
  std::span<const EmbeddedFile> files;  ///< The first is the spec.
  const char* data_folder;
  std::vector<std::string> settings;  ///< Those that it was generated with.
};

/// Reads the embedded spec with these settings, and binds it to the generated tables. If the settings
/// change the blocks' code, the interpreter runs it instead.
Spec load_generated(const GeneratedModel& generated, const std::vector<std::string>& settings);

}  // namespace telsim::detail
