#include <telsim/interpreter/load.hpp>

#include <telsim/interpreter/interpreter.hpp>
#include <telsim/spec/reader.hpp>

namespace telsim {

Spec load_spec(const std::string& path, const std::vector<std::string>& settings) {
  return detail::interpret(detail::read_model({.path = path, .settings = settings}));
}

Spec parse_spec(const std::string& text, const std::vector<std::string>& settings) {
  return detail::interpret(
      detail::read_model({.path = "spec.yaml", .settings = settings, .texts = {{"spec.yaml", text}}}));
}

}  // namespace telsim
