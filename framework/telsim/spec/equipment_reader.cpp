#include <telsim/spec/sections.hpp>

#include <fmt/format.h>

#include <telsim/spec/limits.hpp>
#include <telsim/spec/scope.hpp>

namespace telsim::detail {
namespace {

std::vector<BufferDesign> default_buffers() {
  const Expr traffic_level = constant(2, number_type);
  const Expr base_level = constant(1, number_type);
  return {{"JBA", traffic_level}, {"JBB", traffic_level}, {"JBC", base_level}, {"JBD", base_level}};
}

void read_buffers(const Mapping& keys, ProcessorDesign& processor, DesignContext& context) {
  Scope fixed{context};
  const Tree* buffers = keys["buffers"];
  for (const Tree::Entry& entry : named_entries(buffers, "JBA: {level: 2}", context.diagnostics)) {
    const Mapping buffer{*entry.value, "a buffer", {"level", "capacity"}, context.diagnostics};
    processor.buffers.push_back({context.shared.declare(*entry.key),
                                 fixed.read_optional(buffer["level"], number_type),
                                 fixed.read_optional(buffer["capacity"], number_type)});
  }
  if (buffers != nullptr && (processor.buffers.empty() || processor.buffers.size() > limits::buffers)) {
    context.diagnostics.error(
        buffers->place,
        fmt::format("a processor has 1 to {} buffers, as in {{JBB: {{level: 1}}}}", limits::buffers));
  }
  if (processor.buffers.empty()) {
    processor.buffers = default_buffers();
    processor.default_buffer = 1;
  }
  if (const Tree* name = keys["default_buffer"]) {
    processor.default_buffer = index_named(processor.buffers, name->text);
    if (processor.default_buffer == none) {
      context.diagnostics.unknown(name->place, "buffer", name->text, names_of(processor.buffers));
    }
  }
}

ProcessorDesign read_processor(const Tree::Entry& entry, DesignContext& context) {
  ProcessorDesign processor{.name = entry.key->text, .place = entry.key->place};
  const Mapping keys{*entry.value,
                     "a processor",
                     {"kind", "instruction_time", "buffers", "default_buffer", "servers", "delay", "scan",
                      "count", "bus", "discipline"},
                     context.diagnostics};
  const Tree* kind_name = keys.required("kind", "central");
  const int kind = kind_name != nullptr ? read_word(*kind_name, "kind", {"central", "regional", "hardware"},
                                                    context.diagnostics)
                                        : none;
  // Where the kind is at fault, the other keys suggest what was meant.
  processor.kind = kind != none               ? static_cast<ProcessorKind>(kind)
                   : keys["delay"] != nullptr ? ProcessorKind::regional
                                              : ProcessorKind::central;
  const auto only_for = [&](ProcessorKind owner, const char* owner_name,
                            std::initializer_list<const char*> owned) {
    for (const char* key : owned) {
      if (processor.kind != owner) {
        keys.forbid(key, fmt::format("is for {} processors; remove it, or change the kind", owner_name));
      }
    }
  };
  only_for(ProcessorKind::central, "central",
           {"instruction_time", "buffers", "default_buffer", "discipline"});
  only_for(ProcessorKind::regional, "regional", {"scan", "count", "bus"});

  Scope fixed{context};
  processor.servers = fixed.read_optional(keys["servers"], number_type);
  if (processor.kind == ProcessorKind::central) {
    keys.forbid("delay", "is for regional processors and hardware; a central one has `instruction_time`");
    processor.instruction_time = fixed.read_optional(keys["instruction_time"], duration_type);
    processor.shares_servers =
        keys["discipline"] != nullptr &&
        read_word(*keys["discipline"], "discipline", {"fifo", "shared"}, context.diagnostics) == 1;
    read_buffers(keys, processor, context);
    return processor;
  }
  if (processor.kind == ProcessorKind::hardware) {
    keys.forbid("servers", "would make jobs queue, which hardware never does; use `kind: regional`");
  }
  Scope running{context, Scope::Kind::call, "processors." + processor.name};
  running.has_index = true;
  processor.delay = running.read_formula(keys.required("delay", "5ms"), duration_type);
  processor.scan = fixed.read_optional(keys["scan"], duration_type);
  processor.count = fixed.read_optional(keys["count"], number_type);
  if (const Tree* bus = keys["bus"]) {
    processor.bus = context.links.require(*bus, context.diagnostics);
    if (processor.bus != none && context.entries("links")[processor.bus].value->find("connect") != nullptr) {
      context.diagnostics.error(bus->place,
                                fmt::format("{} joins nodes; a bus is a link without `connect`", bus->text));
    }
  }
  return processor;
}

PoolDesign read_pool(const Tree::Entry& entry, DesignContext& context) {
  PoolDesign pool{.name = entry.key->text, .place = entry.key->place};
  Scope fixed{context};
  if (entry.value->is_list()) {
    context.diagnostics.error(entry.value->place,
                              "a schedule is written {size: [7, 12, 9], interval: 30min}");
  }
  if (!entry.value->is_map()) {
    pool.sizes = {fixed.read(*entry.value, number_type)};
    return pool;
  }
  const Mapping keys{*entry.value, "a pool", {"size", "count", "interval", "repeat"}, context.diagnostics};
  const Tree* size = keys.required("size", "30");
  pool.sizes = fixed.read_list(size, number_type);
  if (size != nullptr && pool.sizes.empty()) {
    context.diagnostics.error(size->place, "a size belongs here, or a list of them for a schedule");
  }
  if (pool.sizes.size() > 1 || (pool.sizes.size() == 1 && pool.sizes.front().op == Op::whole_table)) {
    keys.required("interval", "30min");
  }
  if (keys["interval"] == nullptr) {
    keys.forbid("repeat", "is for a schedule, which has a list of sizes and an `interval`");
  }
  pool.interval = fixed.read_optional(keys["interval"], duration_type);
  pool.repeats = read_flag(keys["repeat"], context.diagnostics);
  pool.count = fixed.read_optional(keys["count"], number_type);
  return pool;
}

Port read_port(const Tree::Entry& entry, DesignContext& context) {
  Port port{entry.key->text, entry.key->place, context.blocks.require(*entry.value, context.diagnostics)};
  if (port.block != none && context.design.blocks[port.block].count) {
    context.diagnostics.error(
        entry.value->place,
        fmt::format("{} has individuals, and a link does not say which is meant; name a block without "
                    "`count` here, and let it pass the signals on",
                    entry.value->text));
  }
  return port;
}

/// `A.out`, `L[index + 1].in`, or a port of the spec itself.
LinkEndDesign read_link_end(const Tree& tree, Scope& scope) {
  const std::string text = read_name(tree, scope.context.diagnostics);
  const std::size_t dot = text.rfind('.');
  if (dot == std::string::npos || scope.context.ports.find(text) != none) {
    return {.place = tree.place, .port = text};
  }
  LinkEndDesign end{.place = tree.place, .node = text.substr(0, dot), .port = text.substr(dot + 1)};
  const std::size_t open = end.node.find('[');
  if (open != std::string::npos && end.node.ends_with(']')) {
    Place inside = tree.place;
    inside.column += static_cast<int>(open) + (tree.is_quoted ? 2 : 1);
    end.element =
        scope.read(*make_scalar(end.node.substr(open + 1, end.node.size() - open - 2), inside), number_type);
    end.node.resize(open);
  }
  return end;
}

LinkDesign read_link(const Tree::Entry& entry, DesignContext& context) {
  LinkDesign link{.name = entry.key->text, .place = entry.key->place};
  const Mapping keys{*entry.value,
                     "a link",
                     {"connect", "delay", "bit_rate", "size", "queue", "loss", "count", "ordered"},
                     context.diagnostics};
  Scope fixed{context};
  link.count = fixed.read_optional(keys["count"], number_type);
  fixed.has_index = true;
  for (const Tree::Entry& pair : named_entries(keys["connect"], "A.out: B.in", context.diagnostics)) {
    link.connections.push_back({read_link_end(*pair.key, fixed), read_link_end(*pair.value, fixed)});
  }
  if (keys["bit_rate"] == nullptr) {
    keys.forbid("queue", "needs `bit_rate`: without one, sending takes no time and nothing queues");
    keys.forbid("size", "needs `bit_rate`: without one, sending takes no time");
  } else {
    keys.required("size", "40");
  }
  if (link.connections.empty()) {
    keys.forbid("count", "needs `connect`; a bus is a single link");
  }
  link.bit_rate = fixed.read_optional(keys["bit_rate"], rate_type);
  link.size = fixed.read_optional(keys["size"], number_type);
  link.queue = fixed.read_optional(keys["queue"], number_type);
  link.loss = fixed.read_optional(keys["loss"], number_type);
  link.is_ordered = read_flag(keys["ordered"], context.diagnostics);
  Scope running{context, Scope::Kind::call, "links." + link.name};
  running.has_index = true;
  link.delay = running.read_formula(keys["delay"], duration_type);
  return link;
}

FailureDesign read_failure(const Tree::Entry& entry, DesignContext& context) {
  FailureDesign failure{.name = context.shared.declare(*entry.key), .place = entry.key->place};
  const Mapping keys{
      *entry.value, "a failure", {"of", "at", "every", "for", "devices", "lose"}, context.diagnostics};
  if (const Tree* subject = keys.required("of", "CP")) {
    failure.subject = read_name(*subject, context.diagnostics);
    failure.subject_place = subject->place;
  }
  if (keys["every"] != nullptr) {
    keys.forbid("at", "does not go with `every`; make two failures of them");
    keys.required("for", "1min");
  } else {
    keys.required("at", "[10min]");
  }
  Scope fixed{context};
  for (const Tree* time : items_of(keys["at"])) {
    failure.times.push_back(fixed.read(*time, duration_type));
  }
  failure.devices = fixed.read_optional(keys["devices"], number_type);
  failure.loses_jobs = read_flag(keys["lose"], context.diagnostics);
  failure.up_time = Scope{context, Scope::Kind::setup, "failures." + failure.name + ".every"}.read_formula(
      keys["every"], duration_type);
  failure.down_time = Scope{context, Scope::Kind::setup, "failures." + failure.name + ".for"}.read_formula(
      keys["for"], duration_type);
  return failure;
}

}  // namespace

void read_equipment(DesignContext& context) {
  Design& design = context.design;
  for (const Tree::Entry& entry : context.entries("processors")) {
    const auto index = static_cast<int>(design.processors.size());
    const ProcessorKind kind = design.processors.emplace_back(read_processor(entry, context)).kind;
    if (kind != ProcessorKind::hardware) {
      (kind == ProcessorKind::central ? context.central_processors : context.regional_processors)
          .push_back(index);
    }
  }
  for (const Tree::Entry& entry : context.entries("pools")) {
    design.pools.push_back(read_pool(entry, context));
  }
  for (const Tree::Entry& entry : context.entries("ports")) {
    design.ports.push_back(read_port(entry, context));
  }
  for (const Tree::Entry& entry : context.entries("links")) {
    design.links.push_back(read_link(entry, context));
  }
  for (const Tree::Entry& entry : context.entries("failures")) {
    design.failures.push_back(read_failure(entry, context));
  }
}

}  // namespace telsim::detail
