#include <telsim/cli/destination.hpp>

#include <algorithm>
#include <filesystem>

#include <telsim/io/text.hpp>

namespace telsim::detail {

std::size_t Destination::format(const Invocation& invocation, const std::vector<std::string>& formats,
                                const char* remedy) {
  if (invocation.has("--format")) {
    return invocation.choice("--format", formats);
  }
  const std::string path = invocation.value("--output").value_or("");
  const std::string ending = lower_case(std::filesystem::path{path}.extension().string());
  const std::map<std::string, std::string> abbreviations{
      {".mmd", "mermaid"}, {".puml", "plantuml"}, {".msc", "mscgen"}};
  const auto found = std::ranges::find_if(formats, [&](const std::string& name) {
    return ending == "." + name || (abbreviations.contains(ending) && abbreviations.at(ending) == name);
  });
  if (found != formats.end()) {
    return found - formats.begin();
  }
  if (ending == ".svg" || ending == ".png" || ending == ".pdf") {
    throw InputError{"-o " + path + ": " + invocation.command + " does not write that format; " + remedy};
  }
  return 0;
}

}  // namespace telsim::detail
