// The dispatch tables that the runtime runs. The generator writes them as constants, with a function for
// each transition; the interpreter fills them with functions that walk the Model.
#pragma once

#include <span>

#include <telsim/model/block.hpp>

namespace telsim::detail {

class Step;

using ConditionCode = bool (*)(Step&);
using FormulaCode = double (*)(Step&);
using RoutineCode = void (*)(Step&);

struct RuleCode {
  RuleKind kind = RuleKind::transition;
  ConditionCode when = nullptr;
  double cp = 0;
  FormulaCode cp_formula = nullptr;  ///< Used instead of `cp` if present.
  RoutineCode run = nullptr;
  int next = none;
  int otherwise = none;
};

struct BlockCode {
  const int* table = nullptr;  ///< Laid out as Block::table.
  const RuleCode* rules = nullptr;
};

/// There is one for each of Model::designs.
struct DesignCode {
  std::span<const BlockCode> blocks;
  std::span<const FormulaCode> formulas;
  std::span<const RoutineCode> routines;
};

}  // namespace telsim::detail
