// What each action and each built-in value does, said once.
#include <telsim/lowering/lowering.hpp>

#include <telsim/lowering/call.hpp>

namespace telsim::detail {
namespace {

Term constant_term(double value) {
  return {.run = [](const Term& term, Step&) { return term.value; }, .value = value};
}

template <Op op>
double run_operation(const Term& term, Step& step) {
  const double first = term.operands.front()(step);
  if constexpr (op == Op::conditional) {
    return term.operands[first != 0 ? 1 : 2](step);
  } else {
    return is_settled_by(op, first)
               ? first
               : apply<op>({first, operator_of(op)->operands == 2 ? term.operands.back()(step) : 0});
  }
}

constexpr auto operation_runners = []<std::size_t... rows>(std::index_sequence<rows...>) {
  return std::array{&run_operation<operator_rows::all[rows].op>...};
}
(std::make_index_sequence<operator_rows::all.size()>{});

class Lowerer {
 public:
  /// `signal` is the one whose fields can be read, if any.
  Lowerer(const Design& design, int first_site, int signal = none)
      : design_{design}, first_site_{first_site}, signal_{signal} {}

  Term lower(const Expr& expr) const {
    std::vector<Term> operands;
    for (const Expr& operand : expr.operands) {
      if (operand.op != Op::whole_table) {
        operands.push_back(lower(operand));
      }
    }
    Term term = term_for(expr, std::move(operands));
    term.type = expr.type;
    return term;
  }

  Statements lower(const Actions& actions) const {
    Lowerer inner{design_, first_site_, signal_};
    for (const Action& action : actions) {
      inner.site_ = action.site;
      std::visit(inner, action.what);
    }
    return std::move(inner.statements_);
  }

  // One function for each action, and no catch-all.

  void operator()(const action::Send& send) {
    if (!send.call) {
      emit(send, false);
      return;
    }
    Lowerer found = nested();
    found.emit(send, true);
    add(TELSIM_CALL(find_call, {send.signal}, {lower(*send.call)})).branches = {std::move(found.statements_),
                                                                                {}};
  }

  void operator()(const action::Spawn& spawn) {
    add(TELSIM_CALL(spawn, {}));
    for (const Assignment& variable : spawn.variables) {
      add(TELSIM_CALL(set_spawned, {variable.index}, {lower(variable.value)}), variable.site);
    }
    emit(spawn.first, true);
  }

  void operator()(const action::Rp& rp) {
    add(TELSIM_CALL(compose, {rp.answer}));
    assign(rp.fields, rp.answer);
    add(TELSIM_CALL(order, {rp.job, rp.processor}, {rp.element ? lower(*rp.element) : constant_term(0)}));
  }
  void operator()(const action::Start& start) {
    add(start.after ? TELSIM_CALL(start_after, {start.timer}, {lower(*start.after)})
                    : TELSIM_CALL(start, {start.timer}));
  }
  void operator()(const action::Stop& stop) { add(TELSIM_CALL(stop, {stop.timer})); }
  void operator()(const action::Assign& set) { assign(set.assignments); }
  void operator()(const action::If& decision) {
    add(lower(decision.condition)).branches = {lower(decision.then), lower(decision.otherwise)};
  }
  void operator()(const action::Choose& choice) {
    std::vector<Term> weights;
    std::vector<Statements> branches;
    for (std::size_t i = 0; i < choice.weights.size(); ++i) {
      weights.push_back(lower(choice.weights[i]));
      branches.push_back(lower(choice.branches[i]));
    }
    add(TELSIM_CALL(choose, {choice.stream}, weights)).branches = std::move(branches);
    statements_.back().labels = design_.branch_names.at(choice.stream);
  }
  void operator()(const action::Seize& seize) {
    const action::Request& request = seize.request;
    if (!request.is_plain()) {
      ask(request);
    }
    add(request.is_plain() ? TELSIM_CALL(seize, {request.pools.front()}) : TELSIM_CALL(seize_asked, {}))
        .branches = {lower(seize.then), lower(seize.otherwise)};
  }

  void operator()(const action::SeizeOrWait& seize) {
    ask(seize.request);
    add(TELSIM_CALL(seize_asked_or_wait, {seize.signal}));
  }

  void operator()(const action::Release& release) {
    if (release.pools.size() == 1) {
      add(TELSIM_CALL(release, {release.pools.front()}));
      return;
    }
    name_pools(release.pools);
    add(TELSIM_CALL(release_asked, {}));
  }

  void operator()(const action::Resize& resize) {
    add(resize.element ? TELSIM_CALL(select, {}, {lower(*resize.element)}) : TELSIM_CALL(select_all, {}));
    add(resize.pool != none ? TELSIM_CALL(resize_pool, {resize.pool}, {lower(resize.size)})
                            : TELSIM_CALL(resize_processor, {resize.processor}, {lower(resize.size)}));
  }
  void operator()(const action::Next& next) { add(TELSIM_CALL(next, {next.state})); }
  void operator()(const action::Outcome& outcome) { add(TELSIM_CALL(outcome, {outcome.outcome})); }
  void operator()(const action::Assert& assertion) {
    add(TELSIM_CALL(require, {}, {lower(assertion.condition)}));
  }
  void operator()(const action::Native& native) { add(TELSIM_CALL(native, {native.index})); }

 private:
  static Term operation(const Expr& expr, std::vector<Term> operands) {
    const Operator* row = operator_of(expr.op);
    const bool may_fail = expr.may_refuse() || std::ranges::any_of(operands, &Term::may_fail);
    return {.run = operation_runners[row - operator_rows::all.data()],
            .operands = std::move(operands),
            .operation = row,
            .may_refuse = expr.may_refuse(),
            .may_fail = may_fail};
  }

  static Term of_signal(int signal, Term field) {
    field.names.front().owner = signal;
    return field;
  }

  Term term_for(const Expr& expr, std::vector<Term> operands) const {
    const int id = expr.index;
    if (const Builtin* row = builtin_of(expr.op);
        row != nullptr && row->index == Builtin::Index::if_array && operands.empty()) {
      operands.push_back(constant_term(0));
    }
    switch (expr.op) {
      case Op::constant:
        return constant_term(expr.value);
      case Op::parameter:
        return TELSIM_CALL(parameter, {id});
      case Op::table:
        return TELSIM_CALL(table, {id}, operands);
      case Op::table_count:
        return TELSIM_CALL(table_count, {id});
      case Op::variable:
        return TELSIM_CALL(variable, {id});
      case Op::call_variable:
        return TELSIM_CALL(call_variable, {id});
      case Op::field:
        return of_signal(signal_, TELSIM_CALL(field, {id}));
      case Op::now:
        return TELSIM_CALL(now, {});
      case Op::index:
      case Op::individual:
      case Op::member:
        return TELSIM_CALL(index, {});
      case Op::call_id:
        return TELSIM_CALL(call_id, {});
      case Op::sender_is:
        return TELSIM_CALL(sender_is, {id});
      case Op::sender_index:
        return TELSIM_CALL(sender_index, {});
      case Op::pool_free:
        return TELSIM_CALL(pool_free, {id}, operands);
      case Op::pool_busy:
        return TELSIM_CALL(pool_busy, {id}, operands);
      case Op::pool_queue:
        return TELSIM_CALL(pool_queue, {id}, operands);
      case Op::pool_size:
        return TELSIM_CALL(pool_size, {id}, operands);
      case Op::pool_count:
        return TELSIM_CALL(pool_count, {id});
      case Op::pool_least_loaded:
        return TELSIM_CALL(pool_least_loaded, {id});
      case Op::processor_servers:
        return TELSIM_CALL(processor_servers, {id}, operands);
      case Op::processor_least_loaded:
        return TELSIM_CALL(processor_least_loaded, {id});
      case Op::processor_queue:
        return TELSIM_CALL(processor_queue, {id}, operands);
      case Op::processor_busy_time:
        return TELSIM_CALL(processor_busy_time, {id}, operands);
      case Op::processor_up:
        return TELSIM_CALL(processor_up, {id}, operands);
      case Op::processor_count:
        return TELSIM_CALL(processor_count, {id});
      case Op::port_up:
        return operands.empty() ? TELSIM_CALL(port_up, {id}) : TELSIM_CALL(link_up, {id}, operands);
      case Op::port_count:
        return TELSIM_CALL(port_count, {id});
      case Op::draw:
        return TELSIM_CALL(draw, {id, static_cast<int>(expr.distribution)}, operands);
      case Op::pick:
        return TELSIM_CALL(pick, {id, expr.operands[0].index});
      case Op::empirical:
        return TELSIM_CALL(empirical, {id, expr.operands[0].index});
      case Op::histogram:
        return TELSIM_CALL(histogram, {id, expr.operands[0].index, expr.operands[1].index});
      case Op::exp:
      case Op::log:
      case Op::pow:
      case Op::conditional:
      case Op::negate:
      case Op::logical_not:
      case Op::abs:
      case Op::floor:
      case Op::ceil:
      case Op::sqrt:
      case Op::logical_and:
      case Op::logical_or:
      case Op::add:
      case Op::subtract:
      case Op::multiply:
      case Op::divide:
      case Op::mod:
      case Op::min:
      case Op::max:
      case Op::less:
      case Op::less_equal:
      case Op::greater:
      case Op::greater_equal:
      case Op::equal:
      case Op::not_equal:
        return operation(expr, std::move(operands));
      case Op::whole_table:  // Only a name for the draw that it stands in.
      case Op::metric:       // Only in requirements, which are not lowered.
        break;
    }
    throw std::logic_error{"this value cannot be read during a run"};
  }

  Statement& add(Term term, int site = none) {
    return statements_.emplace_back(Statement{(site != none ? site : site_) - first_site_, std::move(term)});
  }

  Term assignment_of(const Assignment& assignment, int signal) const {
    const std::vector value{lower(assignment.value)};
    switch (assignment.kind) {
      case Assignment::Kind::variable:
        return TELSIM_CALL(set, {assignment.index}, value);
      case Assignment::Kind::call_variable:
        return TELSIM_CALL(set_in_call, {assignment.index}, value);
      case Assignment::Kind::field:
        return of_signal(signal, TELSIM_CALL(set_field, {assignment.index}, value));
      case Assignment::Kind::measure:
        break;
    }
    return TELSIM_CALL(record, {assignment.index}, value);
  }

  void assign(const std::vector<Assignment>& assignments, int signal = none) {
    for (const Assignment& assignment : assignments) {
      add(assignment_of(assignment, signal), assignment.site);
    }
  }

  /// For the statements of a branch of the present action.
  Lowerer nested() const {
    Lowerer inner{design_, first_site_, signal_};
    inner.site_ = site_;
    return inner;
  }

  void name_pools(const std::vector<int>& pools) {
    add(TELSIM_CALL(ask, {pools.front()}));
    for (const int pool : std::span{pools}.subspan(1)) {
      add(TELSIM_CALL(or_else, {pool}));
    }
  }

  void ask(const action::Request& request) {
    name_pools(request.pools);
    if (request.element) {
      add(TELSIM_CALL(ask_element, {}, {lower(*request.element)}));
    }
    if (request.devices) {
      add(TELSIM_CALL(ask_devices, {}, {lower(*request.devices)}));
    }
    if (request.leave) {
      add(TELSIM_CALL(ask_to_leave, {}, {lower(*request.leave)}));
    }
    if (request.priority) {
      add(TELSIM_CALL(ask_with_priority, {}, {lower(*request.priority)}));
    }
    if (request.preempt != none) {
      add(TELSIM_CALL(ask_to_preempt, {request.preempt}));
    }
  }

  /// `index: all` is as if the action were written once for each.
  void emit(const action::Send& send, bool is_for_other_call) {
    if (!send.is_to_all) {
      emit_one(send, is_for_other_call, send.element ? std::optional{lower(*send.element)} : std::nullopt);
      return;
    }
    Lowerer each = nested();
    each.emit_one(send, is_for_other_call, TELSIM_CALL(selected, {}));
    add(TELSIM_CALL(select_all, {}));
    const int to = send.target.index;
    add(send.target.kind == Target::Kind::port ? TELSIM_CALL(select_next_link, {to})
                                               : TELSIM_CALL(select_next_individual, {to}))
        .branches = {std::move(each.statements_)};
    statements_.back().repeats = true;
  }

  void emit_one(const action::Send& send, bool is_for_other_call, const std::optional<Term>& element) {
    if (send.target.kind == Target::Kind::block && send.fields.empty() && !send.after && !element &&
        !is_for_other_call) {
      add(TELSIM_CALL(send, {send.signal, send.target.index}));
      return;
    }
    add(is_for_other_call ? TELSIM_CALL(compose_for_other_call, {send.signal})
                          : TELSIM_CALL(compose, {send.signal}));
    assign(send.fields, send.signal);
    if (send.after) {
      add(TELSIM_CALL(delay, {}, {lower(*send.after)}));
    }
    const int to = send.target.index;
    switch (send.target.kind) {
      case Target::Kind::block:
        add(element ? TELSIM_CALL(send_to_individual, {to}, {*element}) : TELSIM_CALL(send_draft, {to}));
        break;
      case Target::Kind::sender:
        add(TELSIM_CALL(reply, {}));
        break;
      case Target::Kind::port:
        add(element ? TELSIM_CALL(send_over, {to}, {*element}) : TELSIM_CALL(send_out, {to}));
        break;
    }
  }

  const Design& design_;
  int first_site_;
  int signal_;
  int site_ = 0;
  Statements statements_;
};

LoweredRule lower_rule(const Design& design, const Block& block, const Rule& rule) {
  const Lowerer lowerer{design, rule.site,
                        rule.column < block.any_column() ? block.inputs[rule.column] : none};
  LoweredRule lowered{.body = lowerer.lower(rule.actions)};
  if (rule.when) {
    lowered.when = {rule.when_site - rule.site, lowerer.lower(*rule.when)};
  }
  if (rule.cp && rule.cp->op == Op::constant) {
    lowered.fixed_cp = rule.cp->value;
  } else if (rule.cp) {
    lowered.cp = lowerer.lower(*rule.cp);
  }
  return lowered;
}

}  // namespace

LoweredDesign lower(const Design& design) {
  LoweredDesign lowered;
  for (const Block& block : design.blocks) {
    std::vector<LoweredRule>& rules = lowered.rules.emplace_back();
    for (const Rule& rule : block.rules) {
      rules.push_back(lower_rule(design, block, rule));
    }
  }
  for (const Formula& formula : design.formulas) {
    lowered.formulas.push_back(Lowerer{design, formula.site}.lower(formula.expr));
  }
  for (const Routine& routine : design.routines) {
    lowered.routines.push_back(Lowerer{design, routine.site}.lower(routine.actions));
  }
  return lowered;
}

}  // namespace telsim::detail
