#include <telsim/study/axis.hpp>

#include <fmt/format.h>

#include <telsim/io/plain_text.hpp>
#include <telsim/model/model.hpp>
#include <telsim/spec/literal.hpp>

namespace telsim::detail {
namespace {

constexpr double max_values = 10'000;

std::optional<Literal> whole_literal(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  text.remove_prefix(is_negative ? 1 : 0);
  if (text.empty() || !(is_digit(text[0]) || text[0] == '.')) {
    return std::nullopt;
  }
  try {
    Literal literal = read_literal(text, 0, [](std::string_view) { return false; });
    literal.value *= is_negative ? -1 : 1;
    return literal.end == text.size() ? std::optional{literal} : std::nullopt;
  } catch (const ExpressionFault&) {
    return std::nullopt;
  }
}

/// As an expression, 30-10 would be the one value 20.
void refuse_dashed_range(std::string_view text, const std::string& place) {
  const std::size_t dash = text.find('-', 1);
  if (dash != std::string_view::npos && Quantity::read(text.substr(0, dash)) &&
      Quantity::read(text.substr(dash + 1))) {
    throw InputError{fmt::format("{}: write a range with two dots, as in {}..{}", place,
                                 trimmed(text.substr(0, dash)), trimmed(text.substr(dash + 1)))};
  }
}

void add_range(std::string_view text, const std::string& place, std::vector<Value>& values) {
  const std::size_t dots = text.find("..");
  const std::size_t colon = text.find(':', dots);
  const std::string_view step_text = colon != std::string_view::npos ? trimmed(text.substr(colon + 1)) : "1";
  const bool multiplies = step_text.starts_with('x');
  const auto from = Quantity::read(text.substr(0, dots));
  const auto to = Quantity::read(text.substr(dots + 2, colon - dots - 2));
  const auto by = Quantity::read(step_text.substr(multiplies ? 1 : 0));
  if (!from || !to || !by) {
    throw InputError{place + ": write a range as 10/s..50/s:10/s, or as 1..64:x2 for steps that multiply"};
  }
  const Quantity& unit = from->amount == 0 ? *to : *from;
  const double first = from->amount_in(unit, place);
  const double last = to->amount_in(unit, place);
  double step = multiplies ? by->amount_in({}, place) : 1;
  if (colon != std::string_view::npos && !multiplies) {
    step = by->amount_in(unit, place);
  } else if (!multiplies && (!unit.unit.empty() || first != std::floor(first) || last != std::floor(last))) {
    step = (last - first) / 10;
  }
  const double steps = multiplies ? std::log(last / first) / std::log(step) : (last - first) / step;
  if (!(last > first && steps > 0 && steps < max_values)) {
    throw InputError{fmt::format("{}: a range goes upwards, by a step above {}, and has at most {} values",
                                 place, multiplies ? "x1" : "0", max_values)};
  }
  for (int i = 0; i <= steps + 1e-9; ++i) {
    const double amount = multiplies ? first * std::pow(step, i) : first + i * step;
    values.emplace_back(unit.text_of(!multiplies && std::fabs(amount) < 1e-9 * step ? 0 : amount));
  }
}

}  // namespace

std::optional<Quantity> Quantity::read(std::string_view text) {
  text = trimmed(text);
  const std::optional<Literal> literal = whole_literal(text);
  if (!literal) {
    return std::nullopt;
  }
  const std::string unit{trimmed(text.substr(text.find_last_of("0123456789.") + 1))};
  const double size = whole_literal("1" + unit).value_or(Literal{1}).value;
  return Quantity{literal->value / size, unit, literal->type, size / report_scale(literal->type)};
}

double Quantity::amount_in(const Quantity& other, const std::string& place) const {
  if (type != other.type && amount != 0) {
    throw InputError{fmt::format("{}: {} is {}, where {} is needed", place, text_of(amount), describe(type),
                                 describe(other.type))};
  }
  return unit == other.unit ? amount : amount * unit_size / other.unit_size;
}

std::string Quantity::text_of(double other_amount) const {
  return fmt::format("{:.12g}{}", other_amount, unit);
}

Value::Value(std::string written) : text{std::move(written)} {
  if (const std::optional<Literal> literal = whole_literal(text)) {
    type = literal->type;
    number = literal->value / report_scale(type);
  }
}

Variation::Variation(const std::string& option, const Model& model) : place{"--vary " + option} {
  const std::size_t equals = option.find('=');
  name = path = trimmed(std::string_view{option}.substr(0, equals));
  what = equals != std::string::npos ? trimmed(std::string_view{option}.substr(equals + 1)) : "";
  const Design& design = model.designs.front();
  if (index_named(design.parameters, name) == none && index_named(design.pools, name) != none) {
    path = "pools." + name;
  }
}

Axis::Axis(const std::string& option, const Model& model) : Variation{option, model} {
  for (const std::string& part : split_at_commas(what)) {
    const std::string_view text = trimmed(part);
    if (text.empty()) {
      throw InputError{
          fmt::format("{}: a value is missing; write {}=10/s,20/s or {}=10/s..50/s:10/s", place, name, name)};
    }
    // The dots of ../calls.csv make no range.
    if (text.find("..") != std::string_view::npos &&
        (is_digit(text[0]) || text.find("../") == std::string_view::npos)) {
      add_range(text, place, values);
    } else {
      refuse_dashed_range(text, place);
      values.emplace_back(std::string{text});
    }
  }
}

std::vector<Axis> read_axes(const std::vector<std::string>& options, const Model& model) {
  std::vector<Axis> axes;
  for (const std::string& option : options) {
    const Axis& axis = axes.emplace_back(option, model);
    if (std::ranges::count(axes, axis.path, &Axis::path) > 1) {
      throw InputError{
          fmt::format("{}: {} is varied twice; give all its values in one list", axis.place, axis.name)};
    }
  }
  return axes;
}

std::optional<Quantity> present_value(const Model& model, const std::string& path) {
  if (const int pool = path.starts_with("pools.") ? index_named(model.pools, path.substr(6)) : none;
      pool != none) {
    return Quantity{static_cast<double>(model.pools[pool].size)};
  }
  const std::string name = path.substr(path.starts_with("params.") ? 7 : 0);
  for (const NodeModel& node : model.nodes) {
    const std::vector<Parameter>& parameters = model.designs[node.design].parameters;
    const int i =
        name.starts_with(node.prefix) ? index_named(parameters, name.substr(node.prefix.size())) : none;
    if (i != none && !parameters[i].is_table) {
      return Quantity::read(format_value(node.parameters.numbers[i], parameters[i].type, 12));
    }
  }
  return std::nullopt;
}

}  // namespace telsim::detail
