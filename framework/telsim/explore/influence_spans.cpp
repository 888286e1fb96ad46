// Which of the values that a search cannot enumerate may stop a run. Those steer, so several of each are
// tried.
#include <telsim/explore/influence.hpp>

namespace telsim::detail {

void Influence::set_initial_spans() {
  for (const NodeModel& node : model_.nodes) {
    const Design& design = model_.designs[node.design];
    for (int i = 0; i < std::ssize(design.parameters); ++i) {
      Span& span = values_[{of_parameter, node.design, i}].span;
      for (const double value : design.parameters[i].is_table ? node.parameters.tables[i]
                                                              : std::vector{node.parameters.numbers[i]}) {
        span.include(value);
      }
    }
    for (int i = 0; i < std::ssize(node.call_initials); ++i) {
      Value& value = values_[{of_call, 0, i}];
      value.span = (value.origins & file) != 0 ? any_value : value.span;
      value.span.include(node.call_initials[i]);
    }
  }
  for (int signal = 0; signal < std::ssize(model_.signals); ++signal) {
    for (int i = 0; i < std::ssize(model_.signals[signal].fields); ++i) {
      values_[{of_signal, signal, i}].span.include(model_.signals[signal].fields[i].initial);
    }
  }
  for (int design = 0; design < std::ssize(model_.designs); ++design) {
    for (int block = 0; block < std::ssize(model_.designs[design].blocks); ++block) {
      const std::vector<Variable>& variables = model_.designs[design].blocks[block].variables;
      for (int i = 0; i < std::ssize(variables); ++i) {
        values_[{design, block, i}].span =
            span_of(variables[i].initial, {nullptr, Role::used, design, block, none});
      }
    }
  }
}

Span Influence::span_of(const Expr& expr, const Use& use) {
  if (expr.type.is_boolean()) {
    return {0, 1};
  }
  if (const std::optional<Key> key = key_of(expr, use)) {
    return values_[*key].span;
  }
  if (expr.op == Op::constant) {
    return {expr.value, expr.value};
  }
  if (expr.op == Op::parameter || expr.op == Op::table) {
    return values_[{of_parameter, use.design, expr.index}].span;
  }
  if (expr.op == Op::empirical || expr.op == Op::histogram) {
    return values_[{of_parameter, use.design, expr.operands.front().index}].span;
  }
  if (expr.op == Op::table_count || expr.op == Op::call_id) {
    return {1, Span::huge};
  }
  const std::vector<Span> operands = spans_of(expr.operands, use);
  if (expr.op == Op::conditional) {
    return {std::min(operands[1].low, operands[2].low), std::max(operands[1].high, operands[2].high)};
  }
  if (const Operator* row = operator_of(expr.op)) {
    return span_of_operation(*row, operands.front(), operands.back());
  }
  // The other built-in values are counts and times.
  return expr.op == Op::draw ? span_of_draw(expr.distribution, operands) : not_negative;
}

std::vector<Span> Influence::spans_of(const std::vector<Expr>& exprs, const Use& use) {
  std::vector<Span> spans;
  spans.reserve(exprs.size());
  for (const Expr& expr : exprs) {
    spans.push_back(span_of(expr, use));
  }
  return spans;
}

void Influence::settle_spans() {
  // An end that still moves after a few rounds is taken to go on, which makes this end.
  constexpr int exact_rounds = 4;
  bool changed = true;
  for (int round = 0; std::exchange(changed, false); ++round) {
    for (const Use& use : uses_) {
      const Span more = use.role == Role::assigned ? span_of(*use.expr, use) : Span{};
      Span& span = values_[use.target].span;
      if (more.is_empty() || (span.holds(more.low) && span.holds(more.high))) {
        continue;
      }
      changed = true;
      const bool widens = round >= exact_rounds;
      span.include(widens && more.low < span.low ? (more.low >= 0 ? 0 : -Span::huge) : more.low);
      span.include(widens && more.high > span.high ? Span::huge : more.high);
    }
  }
}

void Influence::suspect(const Expr& expr, const Use& use) {
  if (const unsigned origins = origins_of(expr, use); origins != 0) {
    uses_.push_back({&expr, Role::steers, use.design, use.block, use.signal, {}, use.place});
    keeps_clock_ = keeps_clock_ || (origins & clock) != 0;
  }
}

void Influence::find_suspects(const Expr& expr, const Use& use) {
  const bool may_be_refused =
      expr.may_refuse() && may_refuse(*operator_of(expr.op), span_of(expr.operands.front(), use),
                                      span_of(expr.operands.back(), use));
  if (may_be_refused) {
    suspect(expr.operands.back(), use);
  }
  const bool may_be_invalid = expr.op == Op::draw
                                  ? !are_valid_arguments(expr.distribution, spans_of(expr.operands, use))
                                  : may_be_refused && operator_of(expr.op)->checks_result;
  for (const Expr& operand : expr.operands) {
    if (may_be_invalid) {
      suspect(operand, use);
    }
    find_suspects(operand, use);
  }
}

void Influence::find_suspects() {
  set_initial_spans();
  settle_spans();
  std::set<std::pair<int, int>> with_weight;
  for (const auto& [stream, use] : weights_) {
    if (span_of(*use.expr, use).low > 0) {
      with_weight.emplace(use.design, stream);
    }
  }
  for (const Use& use : std::vector{uses_}) {
    // An end that is merely unknown is no sign of a delay past the longest.
    const Span span = span_of(*use.expr, use);
    const bool may_be_too_long = span.high > longest_time && span.high < Span::unknown;
    if ((use.role == time_role_ || use.role == Role::used) && (span.low < 0 || may_be_too_long)) {
      suspect(*use.expr, use);
    }
    if (use.role == Role::schedules && span.low < 0) {
      bounds_.insert(short_place(model_.files, use.place) +
                     " may be negative, and the times of calls and failures are not tried");
    }
    find_suspects(*use.expr, use);
  }
  for (const auto& [stream, use] : weights_) {
    if (!with_weight.contains({use.design, stream})) {
      suspect(*use.expr, use);
    }
  }
  // The clock is the sum of all delays.
  is_steered_by_numbers_ = keeps_clock_;
}

}  // namespace telsim::detail
