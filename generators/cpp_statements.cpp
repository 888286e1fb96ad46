#include <generators/cpp_statements.hpp>

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

std::string enclosed(const std::string& text, bool is_operand) {
  return is_operand ? "(" + text + ")" : text;
}

std::string constant(double value, Type type) {
  if (type.is_boolean()) {
    return value != 0 ? "true" : "false";
  }
  for (const auto& [unit, suffix] : {std::pair{1e9, "s"}, {1e6, "ms"}, {1e3, "us"}, {1.0, "ns"}}) {
    if (type == duration_type && std::fabs(value) < 0x1p53 && std::fmod(value, unit) == 0) {
      return fmt::format("{:.0f}_{}", value / unit, suffix);
    }
  }
  return double_literal(value);
}

}  // namespace

std::string StatementWriter::list(const std::vector<Term>& terms) const {
  std::vector<std::string> items;
  items.reserve(terms.size());
  for (const Term& term : terms) {
    items.push_back(term.type.is_boolean() ? expression(term, true) + " ? 1.0 : 0.0" : expression(term));
  }
  return joined(items);
}

std::string StatementWriter::call(const Term& term) const {
  std::vector<std::string> arguments;
  for (const Name& name : term.names) {
    if (name.subject != Subject::nothing) {
      arguments.push_back(name.index != none ? names_.at({name.subject, name.owner})[name.index] : "none");
    }
  }
  if (!term.operands.empty()) {
    arguments.push_back(term.takes_list ? "{" + list(term.operands) + "}"
                                        : expression(term.operands.front()));
  }
  return fmt::format("step.{}({})", term.function, joined(arguments));
}

std::string StatementWriter::operation(const Term& term, bool is_operand) const {
  const Operator& row = *term.operation;
  if (row.op == Op::conditional) {
    return enclosed(fmt::format("{} ? {} : {}", expression(term.operands[0], true),
                                expression(term.operands[1], true), expression(term.operands[2], true)),
                    is_operand);
  }
  // C++ leaves the order of two operands open, but for `&&` and `||`.
  const bool needs_order =
      row.operands == 2 && row.typing != Typing::logic && std::ranges::all_of(term.operands, &Term::may_fail);
  if (row.in_cpp.empty() || term.may_refuse || needs_order) {
    const std::string applied = fmt::format("apply<Op::{}>({{{}}})", row.enumerator, list(term.operands));
    return term.type.is_boolean() ? enclosed(applied + " != 0", is_operand) : applied;
  }
  const std::string left = row.operands == 2 ? expression(term.operands.front(), true) + " " : "";
  return enclosed(fmt::format("{}{}{}{}", left, row.in_cpp, left.empty() ? "" : " ",
                              expression(term.operands.back(), true)),
                  is_operand);
}

std::string StatementWriter::expression(const Term& term, bool is_operand) const {
  if (term.operation != nullptr) {
    return operation(term, is_operand);
  }
  if (term.function.empty()) {
    return enclosed(constant(term.value, term.type), is_operand && std::signbit(term.value));
  }
  return term.type.is_boolean() && !term.returns_bool ? enclosed(call(term) + " != 0", is_operand)
                                                      : call(term);
}

void StatementWriter::write_site(const Term& term, int site) {
  if (term.may_fail && std::exchange(site_, site) != site) {
    code_.line(fmt::format("step.at({});", site));
  }
}

void StatementWriter::write_return(const Term& term, int site) {
  write_site(term, site);
  code_.line(fmt::format("return {};", expression(term)));
}

void StatementWriter::write_branch(const Statements& statements, int site_before) {
  site_ = site_before;
  write(statements);
  site_ = none;
}

void StatementWriter::write(const Statements& statements) {
  for (const auto& [site, term, branches, labels, repeats] : statements) {
    write_site(term, site);
    const int site_before = site_;
    if (branches.empty()) {
      code_.line(expression(term) + ";");
    } else if (repeats) {
      code_.open(fmt::format("while ({}) {{", expression(term)));
      write_branch(branches[0], none);
      code_.close();
    } else if (term.type.is_boolean()) {
      code_.open(fmt::format("if ({}) {{", expression(term)));
      write_branch(branches[0], site_before);
      if (!branches[1].empty()) {
        code_.reopen("} else {");
        write_branch(branches[1], site_before);
      }
      code_.close();
    } else {
      code_.open(fmt::format("switch ({}) {{", expression(term)));
      for (std::size_t i = 0; i < branches.size(); ++i) {
        code_.open(i + 1 < branches.size() ? fmt::format("case {}: {{", i) : "default: {", labels[i]);
        write_branch(branches[i], site_before);
        code_.line("break;");
        code_.close();
      }
      code_.close();
    }
  }
}

}  // namespace telsim::detail
