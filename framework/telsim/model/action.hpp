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
  std::optional<Expr> element;  ///< Among a port's links, or a block's individuals.
  bool is_to_all = false;       ///< Of them.
  std::optional<Expr> after;
  std::optional<Expr> call;  ///< The number of the call that it belongs to, if not the present one.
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

/// What a seizure asks for.
struct Request {
  std::vector<int> pools;       ///< In the order in which they are tried.
  std::optional<Expr> element;  ///< Of those that are arrays.
  std::optional<Expr> devices;
  std::optional<Expr> leave;
  std::optional<Expr> priority;
  int preempt = none;  ///< The signal for those whose devices it takes.

  /// One device of one pool, with no more ado.
  bool is_plain() const {
    return pools.size() == 1 && !element && !devices && !leave && !priority && preempt == none;
  }
};

struct Seize {
  Request request;
  Actions then;
  Actions otherwise;
};

struct SeizeOrWait {
  Request request;
  int signal = none;  ///< Comes with the device.
};

struct Release {
  std::vector<int> pools;
};

/// Of a pool or a processor.
struct Resize {
  int pool = none;
  int processor = none;
  std::optional<Expr> element;  ///< Without it, all of an array.
  Expr size;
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

using Any = std::variant<Send, Spawn, Rp, Start, Stop, Assign, If, Choose, Seize, SeizeOrWait, Release,
                         Resize, Next, Outcome, Assert, Native>;

}  // namespace action

struct Action {
  action::Any what;
  int site = 0;
};

}  // namespace telsim::detail
