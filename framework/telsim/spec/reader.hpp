#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace telsim::detail {

struct Model;

inline constexpr std::string_view metric_setting = "--metric=";

struct SpecRequest {
  std::string path;
  /// "NAME=VALUE", as for --set. One that starts with "--" is an option: "--seed=3" sets run.seed, and
  /// "--metric=setup.p99.9" adds a metric that exists only on demand.
  std::vector<std::string> settings;
  /// Files that are read from here instead of from disk, by path.
  std::map<std::string, std::string> texts;
  /// Where relative paths of CSV files start; empty for the working folder.
  std::string data_folder;
};

/// Reads a spec and all that it includes, and checks it. Throws InputError with every fault found.
std::shared_ptr<const Model> read_model(const SpecRequest& request);

}  // namespace telsim::detail
