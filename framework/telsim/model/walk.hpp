// Going through all the actions of a design.
#pragma once

#include <telsim/model/design.hpp>

namespace telsim::detail {

/// Calls `visit(action, block)` for every action; `block` is `none` for those of a source.
template <class Visitor>
void for_each_action(const Design& design, const Visitor& visit) {
  for (int block = 0; block < std::ssize(design.blocks); ++block) {
    for (const Rule& rule : design.blocks[block].rules) {
      for_each_action(rule.actions, [&](const Action& action) { visit(action, block); });
    }
  }
  for (const Routine& routine : design.routines) {
    for_each_action(routine.actions, [&](const Action& action) { visit(action, routine.block); });
  }
}

}  // namespace telsim::detail
