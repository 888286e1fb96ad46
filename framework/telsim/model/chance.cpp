#include <telsim/model/chance.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

double typical(const Expr& expr, const ParameterValues& parameters) {
  return evaluate(expr, [&](const Expr& leaf) {
    if (leaf.op != Op::draw) {
      return leaf.is_fixed() ? evaluate_fixed(leaf, parameters) : no_value;
    }
    DrawArguments arguments{};
    for (std::size_t i = 0; i < leaf.operands.size(); ++i) {
      arguments[i] = typical(leaf.operands[i], parameters);
    }
    return typical_value(leaf.distribution, arguments);
  });
}

}  // namespace

bool has_randomness(const Model& model) {
  const auto may_draw = [](const Design& design) {
    const auto is_only_named = [](const SourceDesign& source) { return source.member_stream != none; };
    return std::ssize(design.streams) > std::ranges::count_if(design.sources, is_only_named) ||
           design.has_native_code();
  };
  return std::ranges::any_of(model.designs, may_draw) ||
         std::ranges::any_of(model.links, [](const LinkModel& link) { return link.loss > 0; });
}

double typical_outage(const Model& model, const FailureModel& failure) {
  constexpr double unknown = std::numeric_limits<double>::infinity();
  const Design& design = model.design_of(failure.node);
  const int down_time = design.failures[failure.design].down_time;
  try {
    const double length = down_time != none
                              ? typical(design.formulas[down_time].expr, model.nodes[failure.node].parameters)
                              : unknown;
    return length >= 0 ? length / nanoseconds_per_second : unknown;
  } catch (const UsageError&) {
    return unknown;
  }
}

}  // namespace telsim::detail
