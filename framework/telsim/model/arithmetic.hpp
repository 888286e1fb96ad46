// What the operators of the spec language compute. The reader, the interpreter and generated code share it.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace telsim::detail {

enum class Op : std::uint8_t {
  // Values. Expr::index says which.
  constant,
  parameter,
  table,
  variable,
  call_variable,
  field,
  now,
  index,
  metric,
  sender_is,
  sender_index,
  pool_free,
  pool_busy,
  processor_queue,
  processor_busy_time,
  processor_up,
  processor_count,
  port_up,
  port_count,
  draw,
  // Of one operand.
  negate,
  logical_not,
  abs,
  floor,
  ceil,
  // Of two.
  logical_and,
  logical_or,
  add,
  subtract,
  multiply,
  divide,
  mod,
  min,
  max,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  not_equal,
};

[[noreturn]] void reject_division_by_zero();

/// Braces evaluate from left to right, where a function's arguments need not.
using Operands = std::array<double, 2>;

inline double apply(Op op, Operands operands) {
  const auto [a, b] = operands;
  if ((op == Op::divide || op == Op::mod) && b == 0) [[unlikely]] {
    reject_division_by_zero();
  }
  switch (op) {
    case Op::negate:
      return -a;
    case Op::logical_not:
      return a == 0 ? 1 : 0;
    case Op::abs:
      return std::fabs(a);
    case Op::floor:
      return std::floor(a);
    case Op::ceil:
      return std::ceil(a);
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return a / b;
    case Op::mod: {
      const double rest = std::fmod(a, b);
      return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
    }
    case Op::min:
      return b < a ? b : a;
    case Op::max:
      return a < b ? b : a;
    case Op::less:
      return a < b ? 1 : 0;
    case Op::less_equal:
      return a <= b ? 1 : 0;
    case Op::greater:
      return a > b ? 1 : 0;
    case Op::greater_equal:
      return a >= b ? 1 : 0;
    case Op::equal:
      return a == b ? 1 : 0;
    case Op::not_equal:
      return a != b ? 1 : 0;
    default:
      return 0;
  }
}

}  // namespace telsim::detail
