#include <telsim/cli/generated.hpp>

#include <blocks/shipped.hpp>
#include <generators/cpp_generator.hpp>
#include <telsim/interpreter/interpreter.hpp>
#include <telsim/kernel/error.hpp>
#include <telsim/spec/reader.hpp>

namespace telsim::detail {

Spec load_generated(const GeneratedModel& generated, const std::vector<std::string>& settings) {
  SpecRequest request{.path = generated.files.front().path,
                      .settings = generated.settings,
                      .data_folder = generated.data_folder};
  request.settings.insert(request.settings.end(), settings.begin(), settings.end());
  for (const EmbeddedFile& file : generated.files) {
    request.texts.emplace(file.path, file.text);
  }
  std::shared_ptr<const Model> model = read_model(request);
  if (code_fingerprint(*model) == generated.fingerprint) {
    return Spec{std::move(model), {std::shared_ptr<void>{}, generated.code}, true}.with(shipped_natives());
  }
  if (settings.empty()) {
    throw InputError{"this code was generated from " + request.path +
                     " by another release of telsim; generate it again"};
  }
  return interpret(std::move(model));
}

}  // namespace telsim::detail
