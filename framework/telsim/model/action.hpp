// The actions of the language, as the reader has checked them. Every int is an index, and `none` where there
// is none.
#pragma once

#include <telsim/model/expression.hpp>

namespace telsim::detail {

inline constexpr int none = -1;
inline constexpr std::size_t max_branches = 256;  ///< Of one `choose`.

struct Action;
using Actions = std::vector<Action>;

/// Where a signal is sent.
struct Target {
  enum class Kind : std::uint8_t { block, sender, port };
  Kind kind = Kind::block;
  int index = none;
};

struct Assignment {
  enum class Kind : std::uint8_t { variable, call_variable, field, measure };
  Kind kind = Kind::variable;
  int index = 0;
  int site = 0;
  Expr value;
};

namespace action {

struct Send {
  int signal = none;
  Target target;
  std::vector<Assignment> fields;
  std::optional<Expr> element;  ///< Among a port's links.
  std::optional<Expr> after;
};

struct Spawn {
  std::vector<Assignment> variables;  ///< Of the new call.
  Send first;
};

struct Rp {
  int job = none;  ///< Its name, as a signal.
  int processor = none;
  std::optional<Expr> element;
  int answer = none;
  std::vector<Assignment> fields;
};

struct Start {
  int timer = none;
  int signal = none;
  std::optional<Expr> after;
};

struct Stop {
  int timer = none;
};

/// `set` and `record`.
struct Assign {
  std::vector<Assignment> assignments;
};

struct If {
  Expr condition;
  Actions then;
  Actions otherwise;
};

struct Choose {
  int stream = none;
  std::vector<Expr> weights;
  std::vector<Actions> branches;
};

struct Seize {
  int pool = none;
  Actions then;
  Actions otherwise;
};

struct SeizeOrWait {
  int pool = none;
  int signal = none;  ///< Comes with the device.
};

struct Release {
  int pool = none;
};

struct Next {
  int state = none;
};

struct Outcome {
  int outcome = none;
};

struct Assert {
  Expr condition;
};

struct Native {
  int index = none;
};

using Any = std::variant<Send, Spawn, Rp, Start, Stop, Assign, If, Choose, Seize, SeizeOrWait, Release, Next,
                         Outcome, Assert, Native>;

}  // namespace action

struct Action {
  action::Any what;
  int site = 0;
};

}  // namespace telsim::detail
