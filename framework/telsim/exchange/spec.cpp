#include <telsim/exchange/spec.hpp>

#include <telsim/exchange/native.hpp>
#include <telsim/model/model.hpp>

namespace telsim {

Spec::Spec(std::shared_ptr<const detail::Model> model, std::shared_ptr<const detail::DesignCode> code,
           bool is_generated)
    : model_{std::move(model)},
      code_{std::move(code)},
      natives_{std::make_shared<Natives>()},
      is_generated_{is_generated} {}

const std::string& Spec::name() const {
  return model_->name;
}

std::vector<std::string> Spec::metric_names() const {
  return detail::names_of(model_->metrics);
}

Spec Spec::with(const Natives& natives) const {
  Spec bound = *this;
  bound.natives_ = std::make_shared<Natives>(Natives{*natives_}.add(natives));
  return bound;
}

}  // namespace telsim
