// Building expressions whose dimensions agree. A mismatch throws Names::Misuse.
#pragma once

#include <telsim/spec/names.hpp>

namespace telsim::detail {

Expr constant(double value, Type type, Place place = {});

/// Stands for an expression whose fault has been reported. It fits every type, so no more errors follow.
Expr faulty_expression(Place place = {});
bool is_faulty(const Expr& expr);

/// Zero is zero in every unit, so it needs none.
bool is_plain_zero(const Expr& expr);

/// `what` starts the message: "this", "the mean".
Expr require_type(Expr expr, Type wanted, std::string_view what);

Expr make_unary(Op op, Expr operand);
Expr make_binary(Op op, Expr left, Expr right);
/// `if(condition, a, b)`
Expr make_conditional(std::vector<Expr> operands);
/// Each table has the type of its elements, and a constant of the type of its key as its operand.
Expr make_table_draw(const TableDraw& function, std::vector<Expr> tables, int stream);
Expr make_draw(const DistributionInfo& info, std::vector<Expr> arguments, int stream);

}  // namespace telsim::detail
