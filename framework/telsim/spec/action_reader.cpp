#include <telsim/spec/action_reader.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/spec/sections.hpp>

namespace telsim::detail {

class ActionReader::Verbs : private ActionReader {
 public:
  struct Verb {
    std::vector<std::string> keys;  ///< The verb itself comes first.
    action::Any (Verbs::*read)(const Tree&, const Mapping&);
  };

  using ActionReader::ActionReader;

  static const std::vector<Verb>& all() {
    // `spawn` comes before `set`, which is also one of its keys.
    static const std::vector<Verb> table{
        {{"send", "to", "with", "after", "index", "call"}, &Verbs::send},
        {{"spawn", "to", "with", "after", "index", "set"}, &Verbs::spawn},
        {{"rp", "to", "answer", "index", "with"}, &Verbs::rp},
        {{"start", "after"}, &Verbs::start},
        {{"stop"}, &Verbs::stop},
        {{"set"}, &Verbs::set},
        {{"if", "then", "else", "name"}, &Verbs::decide},
        {{"choose", "name"}, &Verbs::choose},
        {{"seize", "then", "else", "wait", "devices", "leave", "priority", "preempt", "index"},
         &Verbs::seize},
        {{"release"}, &Verbs::release},
        {{"resize", "to", "index"}, &Verbs::resize},
        {{"next"}, &Verbs::next},
        {{"outcome"}, &Verbs::outcome},
        {{"record"}, &Verbs::record},
        {{"assert"}, &Verbs::assertion},
        {{"native"}, &Verbs::native},
    };
    return table;
  }

 private:
  action::Any send(const Tree& value, const Mapping& keys) {
    action::Send send = read_send(value, keys);
    send.after = scope_.read_optional(keys["after"], duration_type);
    send.call = scope_.read_optional(keys["call"], number_type);
    return send;
  }

  action::Any spawn(const Tree& value, const Mapping& keys) {
    context_.spawns = true;
    return action::Spawn{read_assignments(keys["set"], true), std::get<action::Send>(send(value, keys))};
  }

  action::Any rp(const Tree& value, const Mapping& keys) {
    action::Rp rp{.job = signal_named(value)};
    const std::vector<ProcessorDesign>& processors = context_.design.processors;
    if (keys["to"] == nullptr && context_.regional_processors.size() == 1) {
      rp.processor = context_.regional_processors.front();
    } else if (const Tree* to = keys.required("to", "RP")) {
      rp.processor = find(context_.processors, *to);
      if (rp.processor != none && processors[rp.processor].kind == ProcessorKind::central) {
        diagnostics_.error(
            to->place, fmt::format("{} is a central processor; an RP job goes to a regional one", to->text));
      }
    }
    if (rp.processor != none && processors[rp.processor].count) {
      rp.element = scope_.read_optional(keys.required("index", "mod(call.line, 8)"), number_type);
    } else if (rp.processor != none) {
      keys.forbid("index", "picks one of an array of processors, and this one has no `count`; remove it");
    }
    if (const Tree* answer = keys["answer"]) {
      rp.answer = signal_named(*answer);
      rp.fields = read_fields(keys["with"], rp.answer);
    } else {
      keys.forbid("with", "gives the fields of the answer, and this job has none; add `answer`");
    }
    return rp;
  }

  action::Any start(const Tree& value, const Mapping& keys) {
    const int index = find(context_.block_contexts[scope_.block].timers, value);
    const Timer* timer = index != none ? &context_.design.blocks[scope_.block].timers[index] : nullptr;
    const Tree* after =
        timer != nullptr && timer->duration == none ? keys.required("after", "10s") : keys["after"];
    return action::Start{index, timer != nullptr ? timer->signal : none,
                         scope_.read_optional(after, duration_type)};
  }

  action::Any stop(const Tree& value, const Mapping& /*keys*/) {
    return action::Stop{find(context_.block_contexts[scope_.block].timers, value)};
  }

  action::Any set(const Tree& value, const Mapping& /*keys*/) {
    return action::Assign{read_assignments(&value, false)};
  }

  action::Any decide(const Tree& value, const Mapping& keys) {
    Scope named = scope_;
    named.name = stream_name(keys);
    Expr condition = named.read(value, boolean_type);
    if (keys["else"] == nullptr) {
      keys.required("then", "[{next: STATE}]");
    }
    return action::If{std::move(condition), read_list(keys["then"]), read_list(keys["else"])};
  }

  action::Any choose(const Tree& value, const Mapping& keys) {
    action::Choose choice{.stream = context_.add_stream(stream_name(keys))};
    const std::vector<const Tree*> options = items_of(&value);
    if (options.empty() || options.size() > max_branches) {
      diagnostics_.error(
          value.place,
          fmt::format("`choose` needs 1 to {} branches, each like {{weight: 1, do: [...]}}", max_branches));
    }
    std::vector<std::string> names;
    for (const Tree* option : options) {
      const Mapping branch{*option, "a branch of `choose`", {"weight", "do", "name"}, diagnostics_};
      names.push_back(branch["name"] != nullptr ? read_name(*branch["name"], diagnostics_)
                                                : std::to_string(names.size() + 1));
      choice.weights.push_back(
          scope_.read_optional(branch.required("weight", "1"), number_type).value_or(faulty_expression()));
      choice.branches.push_back(read_list(branch["do"]));
    }
    context_.design.branch_names[choice.stream] = std::move(names);
    return choice;
  }

  std::vector<int> pools_named(const Tree& value) {
    const std::vector<const Tree*> names = items_of(&scope_.substitute(value));
    if (names.empty() || names.size() > limits::alternatives) {
      diagnostics_.error(value.place,
                         fmt::format("a pool belongs here, or a list of at most {}", limits::alternatives));
      return {};
    }
    std::vector<int> pools;
    for (const Tree* name : names) {
      const int pool =
          value.is_list() ? find(context_.pools, *name) : context_.pools.require(*name, diagnostics_);
      if (std::ranges::count(pools, pool) != 0) {
        diagnostics_.error(name->place, "this pool is in the list twice; remove one");
      }
      pools.insert(pools.end(), pool != none ? 1 : 0, pool);
    }
    return pools;
  }

  action::Request request(const Tree& value, const Mapping& keys) {
    action::Request request{.pools = pools_named(value)};
    if (std::ranges::any_of(request.pools,
                            [&](int pool) { return context_.design.pools[pool].count.has_value(); })) {
      request.element = scope_.read_optional(keys.required("index", "call.line"), number_type);
      if (is_all(keys["index"])) {
        diagnostics_.error(value.place,
                           "a seizure is of one element; give its `index`, or `index: NAME.least_loaded`");
      }
    } else if (!request.pools.empty()) {
      keys.forbid("index", "picks one of an array of pools, and this one has no `count`; remove it");
    }
    request.devices = scope_.read_optional(keys["devices"], number_type);
    request.leave = scope_.read_optional(keys["leave"], number_type);
    request.priority = scope_.read_optional(keys["priority"], number_type);
    for (const auto& [given, least] : {std::pair{&request.devices, 1}, {&request.leave, 0}}) {
      if (*given && (*given)->op == Op::constant && (*given)->value < least) {
        diagnostics_.error(
            (*given)->place,
            fmt::format("this must be a whole number from {0}; leave the key out for {0}", least));
      }
    }
    if (const Tree* preempt = keys["preempt"];
        preempt != nullptr && (preempt->text == "true" || preempt->text == "false")) {
      diagnostics_.error(preempt->place,
                         "`preempt` names the signal for those who lose their devices, as in `preempt: CUT`");
    }
    request.preempt = keys["preempt"] != nullptr ? signal_named(*keys["preempt"]) : none;
    return request;
  }

  action::Any seize(const Tree& value, const Mapping& keys) {
    if (keys["wait"] == nullptr) {
      return action::Seize{request(value, keys), read_list(keys["then"]), read_list(keys["else"])};
    }
    for (const char* key : {"then", "else"}) {
      keys.forbid(key, "does not go with `wait`; put what follows in the transition for that signal");
    }
    return action::SeizeOrWait{request(value, keys), signal_named(*keys["wait"])};
  }

  action::Any release(const Tree& value, const Mapping& /*keys*/) {
    return action::Release{pools_named(value)};
  }

  action::Any resize(const Tree& value, const Mapping& keys) {
    const Tree& name = scope_.substitute(value);
    action::Resize resize{.pool = context_.pools.find(name.text)};
    resize.processor = resize.pool == none ? context_.processors.find(name.text) : none;
    bool is_array = resize.pool != none && context_.design.pools[resize.pool].count;
    if (resize.processor != none) {
      const ProcessorDesign& processor = context_.design.processors[resize.processor];
      is_array = processor.count.has_value();
      if (processor.kind != ProcessorKind::central && !processor.servers) {
        diagnostics_.error(
            name.place,
            fmt::format("{} has no limit on its servers; give it `servers` to start with", name.text));
      }
    } else if (resize.pool == none) {
      std::vector<std::string> known = context_.pools.names();
      known.insert(known.end(), context_.processors.names().begin(), context_.processors.names().end());
      diagnostics_.unknown(name.place, "pool or processor", read_name(name, diagnostics_), known);
    }
    if (!is_array) {
      keys.forbid("index", "picks one of an array, and this has no `count`; remove it");
    } else if (const Tree* index = keys.required("index", "all"); !is_all(index)) {
      resize.element = scope_.read_optional(index, number_type);
    }
    resize.size = scope_.read_optional(keys.required("to", "4"), number_type).value_or(faulty_expression());
    return resize;
  }

  action::Any next(const Tree& value, const Mapping& /*keys*/) { return action::Next{read_state(value)}; }

  action::Any outcome(const Tree& value, const Mapping& /*keys*/) {
    return action::Outcome{context_.shared.outcome(scope_.substitute(value))};
  }

  action::Any record(const Tree& value, const Mapping& /*keys*/) {
    action::Assign record;
    std::vector<MeasureDesign>& measures = context_.design.measures;
    for (const Tree::Entry& entry : named_entries(&value, "digits: n", diagnostics_)) {
      const Tree& name = scope_.substitute(*entry.key);
      const int index = context_.measures.add(context_.shared.declare(name));
      if (index == std::ssize(measures)) {
        measures.push_back({.name = name.text, .place = name.place, .is_recorded = true, .has_type = false});
      }
      MeasureDesign& measure = measures[index];
      record.assignments.push_back(assignment(Assignment::Kind::measure, index, *entry.value,
                                              measure.has_type ? std::optional{measure.type} : std::nullopt));
      const Expr& observed = record.assignments.back().value;
      check_recordable(observed.type, entry.value->place, diagnostics_);
      measure.type = observed.type;
      measure.has_type = measure.has_type || !(is_faulty(observed) || is_plain_zero(observed));
    }
    return record;
  }

  action::Any assertion(const Tree& value, const Mapping& /*keys*/) {
    return action::Assert{scope_.read(value, boolean_type)};
  }

  action::Any native(const Tree& value, const Mapping& /*keys*/) {
    const Tree& name = scope_.substitute(value);
    const int index = context_.native_actions.add(read_name(name, diagnostics_));
    if (index == std::ssize(context_.design.native_actions)) {
      context_.design.native_actions.emplace_back(name.text, name.place);
    }
    return action::Native{index};
  }
};

std::vector<std::string> ActionReader::verb_names() {
  std::vector<std::string> names;
  for (const Verbs::Verb& verb : Verbs::all()) {
    names.push_back(verb.keys[0]);
  }
  return names;
}

Actions ActionReader::read_list(const Tree* tree) {
  Actions actions;
  for (const Tree* item : items_of(tree)) {
    context_.shared.allowances.actions.spend(1, item->place);
    if (std::optional<Action> action = read_action(*item)) {
      actions.push_back(std::move(*action));
    }
  }
  return actions;
}

std::optional<Action> ActionReader::read_action(const Tree& tree) {
  const auto verb = std::ranges::find_if(
      Verbs::all(), [&](const Verbs::Verb& v) { return tree.find(v.keys[0]) != nullptr; });
  if (verb == Verbs::all().end()) {
    reject_verbless(tree);
    return std::nullopt;
  }
  for (const Verbs::Verb& other : Verbs::all()) {
    const Tree::Entry* second = tree.entry(other.keys[0]);
    if (second != nullptr && std::ranges::find(verb->keys, other.keys[0]) == verb->keys.end()) {
      diagnostics_.error(second->key->place,
                         fmt::format("`{0}` and `{1}` are two actions; give each its own item, "
                                     "as in [{{{0}: ...}}, {{{1}: ...}}]",
                                     verb->keys[0], other.keys[0]));
    }
  }
  const Mapping keys{tree, "`" + verb->keys[0] + "`", verb->keys, diagnostics_};
  const int site = context_.add_site(tree.place);
  return Action{(Verbs{scope_}.*verb->read)(*keys[verb->keys[0]], keys), site};
}

void ActionReader::reject_verbless(const Tree& tree) {
  for (const Tree::Entry& entry : tree.entries) {
    const auto has_key = [&](const Verbs::Verb& verb) {
      return std::ranges::count(verb.keys, entry.key->text) != 0;
    };
    if (std::ranges::none_of(Verbs::all(), has_key)) {
      diagnostics_.unknown(entry.key->place, "action", entry.key->text, verb_names());
      return;
    }
  }
  diagnostics_.error(tree.place,
                     "an action belongs here, such as {send: S}; keys such as `to` and `else` go in "
                     "the same item as their action");
}

Assignment ActionReader::assignment(Assignment::Kind kind, int index, const Tree& value,
                                    std::optional<Type> type) {
  return {kind, index, context_.add_site(value.place), scope_.read(value, type)};
}

Target ActionReader::infer_target(const Tree& signal_name, int signal) {
  const std::vector<int>& naming = context_.blocks_naming[signal];
  if (naming.size() == 1) {
    return {Target::Kind::block, naming.front()};
  }
  if (naming.size() > 1) {
    diagnostics_.error(signal_name.place,
                       fmt::format("both {} and {} name the signal '{}'; say which it goes to with `to`",
                                   context_.blocks.names()[naming[0]], context_.blocks.names()[naming[1]],
                                   signal_name.text));
    return {};
  }
  std::vector<std::string> handled;
  for (const Block& block : context_.design.blocks) {
    for (const int input : block.inputs) {
      handled.push_back(context_.shared.model.signals[input].name);
    }
  }
  const std::string nearest = nearest_name(signal_name.text, handled);
  diagnostics_.error(signal_name.place,
                     fmt::format("no block names the signal '{}'; {}", signal_name.text,
                                 nearest.empty() ? "handle it in a state, or say where it goes with `to`"
                                                 : "did you mean '" + nearest + "'?"));
  return {};
}

Target ActionReader::read_target(const Tree& to) {
  const Tree& name = scope_.substitute(to);
  if (name.text == "self" || name.text == "sender") {
    const bool is_self = name.text == "self";
    if (is_self ? scope_.block == none : scope_.kind != Scope::Kind::transition) {
      diagnostics_.error(name.place, fmt::format("there is no `{}` here; name the block", name.text));
    }
    return is_self ? Target{Target::Kind::block, scope_.block} : Target{Target::Kind::sender};
  }
  if (const int port = context_.ports.find(name.text); port != none) {
    return {Target::Kind::port, port};
  }
  if (context_.blocks.find(name.text) == none && context_.processors.find(name.text) != none) {
    diagnostics_.error(
        name.place,
        fmt::format("{0} is a processor, and signals go to blocks; a job for it is {{rp: JOB, to: {0}}}",
                    name.text));
  } else if (context_.blocks.find(name.text) == none && name.is_scalar()) {
    std::vector<std::string> known = context_.blocks.names();
    known.insert(known.end(), context_.ports.names().begin(), context_.ports.names().end());
    known.insert(known.end(), {"self", "sender"});
    diagnostics_.unknown(name.place, "block", name.text, known);
  }
  return {Target::Kind::block, context_.blocks.require(name, diagnostics_)};
}

std::vector<Assignment> ActionReader::read_fields(const Tree* with, int signal) {
  std::vector<Assignment> assignments;
  for (const Tree::Entry& entry : named_entries(with, "digit: 3", diagnostics_)) {
    const Signal& sent = context_.shared.model.signals[signal];
    const int field = index_named(sent.fields, entry.key->text);
    if (field != none) {
      assignments.push_back(
          assignment(Assignment::Kind::field, field, *entry.value, sent.fields[field].type));
    } else if (sent.fields.empty()) {
      diagnostics_.error(entry.key->place, fmt::format("{0} has no fields; declare this one: signals: {{{0}: "
                                                       "{{fields: {{{1}: 0}}}}}}",
                                                       sent.name, entry.key->text));
    } else {
      diagnostics_.unknown(entry.key->place, "field", entry.key->text, names_of(sent.fields));
    }
  }
  return assignments;
}

std::vector<Assignment> ActionReader::read_assignments(const Tree* tree, bool only_call) {
  std::vector<Assignment> assignments;
  const Symbols& call_variables = context_.shared.call_variables;
  for (const Tree::Entry& entry : named_entries(tree, "x: x + 1", diagnostics_)) {
    const std::string_view name = entry.key->text;
    const int of_call = name.starts_with("call.") ? call_variables.find(name.substr(5))
                        : only_call               ? call_variables.find(name)
                                                  : none;
    const int of_block = only_call ? none : context_.block_contexts[scope_.block].variables.find(name);
    if (of_block != none) {
      const Expr& initial = context_.design.blocks[scope_.block].variables[of_block].initial;
      assignments.push_back(assignment(Assignment::Kind::variable, of_block, *entry.value,
                                       is_faulty(initial) ? std::nullopt : std::optional{initial.type}));
    } else if (of_call != none) {
      assignments.push_back(assignment(Assignment::Kind::call_variable, of_call, *entry.value,
                                       context_.shared.model.call_variables[of_call].type));
    } else if (context_.parameters.find(name) != none) {
      diagnostics_.error(
          entry.key->place,
          fmt::format("'{}' is a parameter, which never changes; use a variable under `vars` or `call`",
                      name));
    } else {
      std::vector<std::string> known =
          only_call ? call_variables.names() : context_.block_contexts[scope_.block].variables.names();
      for (const std::string& variable : call_variables.names()) {
        known.push_back("call." + variable);
      }
      diagnostics_.error(
          entry.key->place,
          fmt::format("there is no variable '{}' under `{}`; {}", name,
                      only_call || name.starts_with("call.") ? "call" : "vars", suggest(name, known)));
    }
  }
  return assignments;
}

action::Send ActionReader::read_send(const Tree& signal, const Mapping& keys) {
  action::Send send{.signal = signal_named(signal)};
  send.target =
      keys["to"] != nullptr ? read_target(*keys["to"]) : infer_target(scope_.substitute(signal), send.signal);
  send.fields = read_fields(keys["with"], send.signal);
  read_receivers(keys, send);
  return send;
}

bool ActionReader::is_all(const Tree* index) const {
  return index != nullptr && scope_.substitute(*index).text == "all" && !scope_.is_known("all");
}

void ActionReader::read_receivers(const Mapping& keys, action::Send& send) {
  const auto [kind, index] = send.target;
  const bool is_to_individual =
      kind == Target::Kind::block && index != none && context_.design.blocks[index].count;
  if (kind == Target::Kind::sender) {
    keys.forbid("index", "is not needed, since `sender` is the very one that sent; remove it");
  } else if (kind == Target::Kind::block && index != none && !is_to_individual) {
    keys.forbid(
        "index",
        "picks one of a port's links or of a block's individuals, and this block has no `count`; remove it");
  } else if (is_to_individual && keys["index"] == nullptr) {
    if (keys["to"] != nullptr && scope_.substitute(*keys["to"]).text == "self") {
      send.element = Expr{.op = Op::individual, .place = keys["to"]->place};
    } else {
      keys.required("index", "call.line`, or `index: all");
    }
  } else if (is_all(keys["index"])) {
    send.is_to_all = true;
  } else {
    send.element = scope_.read_optional(keys["index"], number_type);
  }
}

/// A decision with a `name` keeps its draws, and scenarios keep finding it, when its transition is edited.
std::string ActionReader::stream_name(const Mapping& keys) {
  const Tree* name = keys["name"];
  return name != nullptr ? context_.blocks.names()[scope_.block] + "." + read_name(*name, diagnostics_)
                         : scope_.name;
}

int ActionReader::read_state(const Tree& tree) {
  const Symbols& states = context_.block_contexts[scope_.block].states;
  if (tree.text == "-" || tree.text == "any" || tree.is_list() || tree.is_empty()) {
    diagnostics_.error(tree.place, "`next` needs one state; leave it out to stay in the present one");
  }
  return find(states, tree);
}

}  // namespace telsim::detail
