#include <generators/cpp_statements.hpp>

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

struct Spelling {
  Op op;
  std::string_view name;
  std::string_view symbol;  ///< Empty for those that only apply() does.
};

constexpr std::array<Spelling, 16> spellings{{
    {Op::abs, "abs", ""},
    {Op::floor, "floor", ""},
    {Op::ceil, "ceil", ""},
    {Op::add, "add", "+"},
    {Op::subtract, "subtract", "-"},
    {Op::multiply, "multiply", "*"},
    {Op::divide, "divide", "/"},
    {Op::mod, "mod", ""},
    {Op::min, "min", ""},
    {Op::max, "max", ""},
    {Op::less, "less", "<"},
    {Op::less_equal, "less_equal", "<="},
    {Op::greater, "greater", ">"},
    {Op::greater_equal, "greater_equal", ">="},
    {Op::equal, "equal", "=="},
    {Op::not_equal, "not_equal", "!="},
}};

bool may_divide_by_zero(const Expr& expr) {
  return (expr.op == Op::divide || expr.op == Op::mod) &&
         (expr.operands[1].op != Op::constant || expr.operands[1].value == 0);
}

/// Whether it matters when it is evaluated: it may stop the run, or ask a director.
bool is_ordered(const Expr& expr) {
  return expr.contains([](const Expr& part) {
    return may_divide_by_zero(part) || part.op == Op::call_variable || part.op == Op::port_up ||
           (part.op < Op::negate && !part.operands.empty());
  });
}

bool has_ordered(const std::optional<Expr>& expr) {
  return expr && is_ordered(*expr);
}

}  // namespace

std::string StatementWriter::list(const std::vector<Expr>& exprs) const {
  std::string text;
  for (const Expr& expr : exprs) {
    text += text.empty() ? "" : ", ";
    text += expr.type.is_boolean ? fmt::format("({}) ? 1.0 : 0.0", expression(expr)) : expression(expr);
  }
  return text;
}

std::string StatementWriter::leaf(const Expr& expr) const {
  const auto read = [&](std::string_view function, const Enumerators& subjects) {
    return fmt::format("step.{}({}{}{})", function, subjects[expr.index], expr.operands.empty() ? "" : ", ",
                       list(expr.operands));
  };
  switch (expr.op) {
    case Op::parameter:
      return read("parameter", names_.parameters);
    case Op::table:
      return read("table", names_.parameters);
    case Op::variable:
      return read("variable", names_.variables);
    case Op::call_variable:
      return read("call_variable", names_.call_variables);
    case Op::field:
      return read("field", names_.fields[signal_]);
    case Op::now:
      return "step.now()";
    case Op::index:
      return "step.index()";
    case Op::sender_is:
      return read("sender_is", names_.parties);
    case Op::sender_index:
      return "step.sender_index()";
    case Op::pool_free:
      return read("pool_free", names_.pools);
    case Op::pool_busy:
      return read("pool_busy", names_.pools);
    case Op::processor_queue:
      return read("processor_queue", names_.processors);
    case Op::processor_busy_time:
      return read("processor_busy_time", names_.processors);
    case Op::processor_up:
      return read("processor_up", names_.processors);
    case Op::processor_count:
      return read("processor_count", names_.processors);
    case Op::port_up:
      return read("port_up", names_.ports);
    case Op::port_count:
      return read("port_count", names_.ports);
    default:
      return fmt::format("step.draw({}, Distribution::{}, {{{}}})", expr.index,
                         info_of(expr.distribution).name, list(expr.operands));
  }
}

std::string StatementWriter::operation(const Expr& expr, bool is_operand) const {
  const auto enclosed = [&](const std::string& text) { return is_operand ? "(" + text + ")" : text; };
  const auto infix = [&](std::string_view symbol) {
    return enclosed(fmt::format("{} {} {}", expression(expr.operands[0], true), symbol,
                                expression(expr.operands[1], true)));
  };
  if (expr.op == Op::negate || expr.op == Op::logical_not) {
    return enclosed((expr.op == Op::negate ? "-" : "!") + expression(expr.operands[0], true));
  }
  if (expr.op == Op::logical_and || expr.op == Op::logical_or) {
    return infix(expr.op == Op::logical_and ? "&&" : "||");
  }
  const Spelling& spelling = *std::ranges::find(spellings, expr.op, &Spelling::op);
  if (!spelling.symbol.empty() && !may_divide_by_zero(expr) &&
      !std::ranges::all_of(expr.operands, is_ordered)) {
    return infix(spelling.symbol);
  }
  const std::string applied = fmt::format("apply(Op::{}, {{{}}})", spelling.name, list(expr.operands));
  return expr.type.is_boolean ? enclosed(applied + " != 0") : applied;
}

std::string StatementWriter::expression(const Expr& expr, bool is_operand) const {
  if (expr.op >= Op::negate) {
    return operation(expr, is_operand);
  }
  if (expr.op == Op::constant && expr.type.is_boolean) {
    return expr.value != 0 ? "true" : "false";
  }
  std::string text = expr.op == Op::constant ? double_literal(expr.value) : leaf(expr);
  const bool is_kept_as_number = expr.type.is_boolean && expr.op != Op::sender_is &&
                                 expr.op != Op::processor_up && expr.op != Op::port_up;
  text += is_kept_as_number ? " != 0" : "";
  return is_operand && (is_kept_as_number || text.starts_with('-')) ? "(" + text + ")" : text;
}

void StatementWriter::write_site(int site) {
  code_.line(fmt::format("step.at({});", site), short_place(model_.files, design_.sites[site]));
}

void StatementWriter::write(const Actions& actions) {
  for (const Action& action : actions) {
    write(action);
  }
}

void StatementWriter::write_assignment(const Assignment& assignment, const Action& action) {
  write_site(assignment.site);
  const std::string value = expression(assignment.value);
  switch (assignment.kind) {
    case Assignment::Kind::variable:
      code_.line(fmt::format("step.variable({}) = {};", names_.variables[assignment.index], value));
      break;
    case Assignment::Kind::call_variable:
      code_.line(
          fmt::format("step.{}{}) = {};",
                      action.kind == Action::Kind::spawn ? "spawned_variable(message, " : "call_variable(",
                      names_.call_variables[assignment.index], value));
      break;
    case Assignment::Kind::field:
      code_.line(
          fmt::format("message.fields()[{}] = {};", names_.fields[action.signal][assignment.index], value));
      break;
    case Assignment::Kind::measure:
      code_.line(fmt::format("step.record({}, {});", names_.measures[assignment.index], value));
      break;
  }
}

void StatementWriter::write_send(const Action& action) {
  std::string message =
      fmt::format("step.compose{}({})", action.kind == Action::Kind::spawn ? "_spawned" : "",
                  action.signal != none ? names_.signals[action.signal] : "none");
  const bool has_steps = !action.assignments.empty() || action.after || action.element;
  if (has_steps) {
    code_.open("{");
    code_.line(fmt::format("Message& message = {};", std::exchange(message, "message")));
  }
  for (const Assignment& assignment : action.assignments) {
    write_assignment(assignment, action);
  }
  write_site(action.site);
  if (action.after) {
    code_.line(fmt::format("step.delay(message, {});", expression(*action.after)));
  }
  const std::string element = action.element ? ", " + expression(*action.element) : "";
  if (action.kind == Action::Kind::rp) {
    code_.line(fmt::format("step.order({}, {}, {}{});", names_.signals[action.job], message,
                           names_.processors[action.subject], element));
  } else if (action.target.kind == Target::Kind::block) {
    code_.line(fmt::format("step.send({}, {});", message, names_.parties[action.target.index]));
  } else if (action.target.kind == Target::Kind::sender) {
    code_.line(fmt::format("step.reply({});", message));
  } else {
    code_.line(fmt::format("step.send_out({}, {}{});", message, names_.ports[action.target.index], element));
  }
  if (has_steps) {
    code_.close();
  }
}

void StatementWriter::write_branches(const std::string& condition, const Action& action) {
  code_.open(fmt::format("if ({}) {{", condition));
  write(action.branches[0]);
  if (!action.branches[1].empty()) {
    code_.reopen("} else {");
    write(action.branches[1]);
  }
  code_.close();
}

void StatementWriter::write_choice(const Action& action) {
  code_.open(fmt::format("switch (step.choose({}, {{{}}})) {{", action.subject, list(action.weights)));
  for (std::size_t i = 0; i < action.branches.size(); ++i) {
    code_.open(i + 1 < action.branches.size() ? fmt::format("case {}:", i) : "default:",
               design_.branch_names.at(action.subject)[i]);
    write(action.branches[i]);
    code_.line("break;");
    code_.close("");
  }
  code_.close();
}

void StatementWriter::write(const Action& action) {
  using enum Action::Kind;
  const auto call = [&](std::string_view function, const Enumerators& subjects,
                        const std::string& more = {}) {
    code_.line(
        fmt::format("step.{}({}{}{});", function, subjects[action.subject], more.empty() ? "" : ", ", more));
  };
  const bool has_own_sites =
      action.kind == send || action.kind == rp || action.kind == spawn || action.kind == assign;
  const bool cannot_fail =
      action.kind == next || action.kind == stop || (action.kind == decide && !has_ordered(action.condition));
  if (!has_own_sites && !cannot_fail) {
    write_site(action.site);
  }
  switch (action.kind) {
    case send:
    case rp:
    case spawn:
      write_send(action);
      break;
    case start:
      call("start", names_.timers, action.after ? expression(*action.after) : "");
      break;
    case stop:
      call("stop", names_.timers);
      break;
    case assign:
      for (const Assignment& assignment : action.assignments) {
        write_assignment(assignment, action);
      }
      break;
    case decide:
      write_branches(expression(*action.condition), action);
      break;
    case choose:
      write_choice(action);
      break;
    case seize:
      write_branches(fmt::format("step.seize({})", names_.pools[action.subject]), action);
      break;
    case seize_or_wait:
      call("seize_or_wait", names_.pools, names_.signals[action.signal]);
      break;
    case release:
      call("release", names_.pools);
      break;
    case next:
      call("next", names_.states);
      break;
    case outcome:
      call("outcome", names_.outcomes);
      break;
    case native:
      call("native", names_.natives);
      break;
  }
}

}  // namespace telsim::detail
