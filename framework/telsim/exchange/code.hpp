// The dispatch tables that the runtime runs. The generator writes them as constants, with a function for
// each transition; the interpreter fills them with functions that run the lowered code.
#pragma once

#include <span>

#include <telsim/model/block.hpp>

namespace telsim::detail {

class Step;
struct LoweredDesign;
struct LoweredRule;

/// An index among things of one kind. Generated code gives it as an enumerator, and one of another kind does
/// not compile.
template <Subject subject>
class Id {
 public:
  constexpr Id(int index) : index_{index} {}
  template <class Enum>
  requires(subject_of(Enum{}) == subject) constexpr Id(Enum enumerator)
      : index_{static_cast<int>(enumerator)} {}
  constexpr operator int() const { return index_; }

 private:
  int index_;
};

using SignalId = Id<Subject::signal>;
using FieldId = Id<Subject::field>;
using CallVariableId = Id<Subject::call_variable>;
using OutcomeId = Id<Subject::outcome>;
using ParameterId = Id<Subject::parameter>;
using ProcessorId = Id<Subject::processor>;
using PoolId = Id<Subject::pool>;
using PortId = Id<Subject::port>;
using MeasureId = Id<Subject::measure>;
using NativeActionId = Id<Subject::native_action>;
using PartyId = Id<Subject::party>;
using StreamId = Id<Subject::stream>;
using StateId = Id<Subject::state>;
using VariableId = Id<Subject::variable>;
using TimerId = Id<Subject::timer>;

/// For generated code: durations are kept in nanoseconds.
inline namespace durations {
consteval double operator""_ns(unsigned long long count) {
  return static_cast<double>(count);
}
consteval double operator""_us(unsigned long long count) {
  return static_cast<double>(count) * 1e3;
}
consteval double operator""_ms(unsigned long long count) {
  return static_cast<double>(count) * 1e6;
}
consteval double operator""_s(unsigned long long count) {
  return static_cast<double>(count) * 1e9;
}
}  // namespace durations

using ConditionCode = bool (*)(Step&);
using FormulaCode = double (*)(Step&);
using RoutineCode = void (*)(Step&);

struct RuleCode {
  RuleKind kind = RuleKind::transition;
  ConditionCode when = nullptr;
  double cp = 0;
  FormulaCode cp_formula = nullptr;  ///< Used instead of `cp` if present.
  RoutineCode run = nullptr;
  StateId next = none;
  int otherwise = none;
};

struct BlockCode {
  const int* table = nullptr;  ///< Laid out as Block::table.
  const RuleCode* rules = nullptr;
  const LoweredRule* lowered = nullptr;  ///< For the interpreter.
};

/// There is one for each of Model::designs.
struct DesignCode {
  std::span<const BlockCode> blocks;
  std::span<const FormulaCode> formulas;
  std::span<const RoutineCode> routines;
  const LoweredDesign* lowered = nullptr;  ///< For the interpreter.
};

}  // namespace telsim::detail
