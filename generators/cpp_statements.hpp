// Lowered code as C++.
#pragma once

#include <map>

#include <generators/cpp_text.hpp>
#include <telsim/lowering/term.hpp>

namespace telsim::detail {

/// What the generated code calls each index of one design, and of the block being written: by Name::subject
/// and Name::owner.
using CppNames = std::map<std::pair<Subject, int>, std::vector<std::string>>;

/// Writes the body of one function.
class StatementWriter {
 public:
  StatementWriter(const CppNames& names, CodeText& code) : names_{names}, code_{code} {}

  void write(const Statements& statements);
  void write_return(const Term& term, int site = 0);

 private:
  /// A bool for a boolean, and otherwise a double.
  std::string expression(const Term& term, bool is_operand = false) const;
  std::string call(const Term& term) const;
  std::string operation(const Term& term, bool is_operand) const;
  std::string list(const std::vector<Term>& terms) const;
  void write_site(const Term& term, int site);
  void write_branch(const Statements& statements, int site_before);

  const CppNames& names_;
  CodeText& code_;
  int site_ = 0;  // What the Step has last been told; `none` if that depends on a branch.
};

}  // namespace telsim::detail
