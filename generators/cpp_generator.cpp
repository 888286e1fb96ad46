#include <generators/cpp_generator.hpp>

#include <algorithm>
#include <functional>
#include <utility>

#include <fmt/format.h>

#include <generators/cpp_statements.hpp>
#include <telsim/io/installation.hpp>
#include <telsim/kernel/hash.hpp>

namespace telsim::detail {
namespace {

std::string joined(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) {
    text += (text.empty() ? "" : ", ") + part;
  }
  return text;
}

class TableWriter {
 public:
  TableWriter(const Model& model, CodeText& code) : model_{model}, code_{code} {}

  void write() {
    Identifiers identifiers;
    names_.signals = enumerate(identifiers, "signal", names_of(model_.signals));
    for (const Signal& signal : model_.signals) {
      names_.fields.push_back(
          enumerate(identifiers, identifier_part("field_" + signal.name), names_of(signal.fields)));
    }
    names_.call_variables = enumerate(identifiers, "call", names_of(model_.call_variables));
    names_.outcomes = enumerate(identifiers, "outcome", model_.outcomes);
    std::vector<std::string> designs;
    for (const Design& design : model_.designs) {
      const std::string space = identifiers.make("design", std::to_string(designs.size()));
      code_.line();
      code_.line(fmt::format("namespace {} {{", space), design.name);
      write_design(design);
      code_.line("}", "namespace " + space);
      designs.push_back(space + "::code");
    }
    code_.line();
    write_array("DesignCode", "designs", designs);
  }

 private:
  Enumerators enumerate(Identifiers& identifiers, std::string_view prefix,
                        const std::vector<std::string>& names) {
    Enumerators made;
    for (const std::string& name : names) {
      made.push_back(identifiers.make(prefix, name));
    }
    if (!made.empty()) {
      write_list("enum : int {", made);
    }
    return made;
  }

  /// On one line if it fits, and otherwise wrapped.
  void write_list(const std::string& opening, const std::vector<std::string>& items,
                  const std::string& closing = "};") {
    if (opening.size() + joined(items).size() < 100) {
      code_.line(opening + joined(items) + closing);
      return;
    }
    code_.open(opening);
    std::string row;
    for (const std::string& item : items) {
      if (!row.empty() && row.size() + item.size() > 100) {
        code_.line(std::exchange(row, ""));
      }
      row += (row.empty() ? "" : " ") + item + ",";
    }
    code_.line(row);
    code_.close(closing);
  }

  void write_array(std::string_view type, std::string_view name, const std::vector<std::string>& items) {
    write_list(fmt::format("constexpr std::array<{}, {}> {}{{{{", type, items.size(), name), items, "}};");
  }

  void write_design(const Design& design) {
    design_ = &design;
    Identifiers identifiers;
    std::vector<std::string> parties = names_of(design.blocks);
    names_.parties = enumerate(identifiers, "block", parties);
    for (int party = design.source_party(0); party < design.port_party(static_cast<int>(design.ports.size()));
         ++party) {
      names_.parties.push_back(identifiers.make("sender", design.party_name(party)));
      code_.line(fmt::format("[[maybe_unused]] constexpr int {} = {};", names_.parties.back(), party));
    }
    names_.parameters = enumerate(identifiers, "param", names_of(design.parameters));
    names_.processors = enumerate(identifiers, "processor", names_of(design.processors));
    names_.pools = enumerate(identifiers, "pool", names_of(design.pools));
    names_.ports = enumerate(identifiers, "port", names_of(design.ports));
    names_.measures = enumerate(identifiers, "measure", names_of(design.measures));
    std::vector<std::string> natives;
    for (const auto& action : design.native_actions) {
      natives.push_back(action.first);
    }
    names_.natives = enumerate(identifiers, "native", natives);

    formulas_.assign(design.formulas.size(), "");
    routines_.assign(design.routines.size(), "");
    owned_.assign(design.blocks.size() + 1, {});
    for (int i = 0; i < std::ssize(design.formulas); ++i) {
      owned_[design.formulas[i].block + 1].formulas.push_back(i);
    }
    for (int i = 0; i < std::ssize(design.routines); ++i) {
      owned_[design.routines[i].block + 1].routines.push_back(i);
    }
    write_loose_code(none, identifiers, "");
    std::vector<std::string> blocks;
    for (int block = 0; block < std::ssize(design.blocks); ++block) {
      const std::string space = identifiers.make("in", design.blocks[block].name);
      write_block(block, space);
      blocks.push_back(fmt::format("{{{0}::table, {0}::rules.data()}}", space));
    }
    code_.line();
    write_array("BlockCode", "blocks", blocks);
    write_array("FormulaCode", "formulas", formulas_);
    write_array("RoutineCode", "routines", routines_);
    code_.line("constexpr DesignCode code{blocks, formulas, routines};");
  }

  void write_function(std::string_view type, const std::string& name, const std::string& comment,
                      const std::function<void()>& body) {
    code_.line();
    code_.line("", comment);
    code_.open(fmt::format("{} {}([[maybe_unused]] Step& step) {{", type, name));
    body();
    code_.close();
  }

  void write_loose_code(int block, Identifiers& identifiers, const std::string& space) {
    StatementWriter writer{model_, *design_, names_, code_};
    for (const int index : owned_[block + 1].formulas) {
      const Formula& formula = design_->formulas[index];
      const std::string name = identifiers.make("value", formula.name);
      write_function("double", name, short_place(model_.files, design_->sites[formula.site]),
                     [&] { code_.line(fmt::format("return {};", writer.expression(formula.expr))); });
      formulas_[index] = space + name;
    }
    for (const int index : owned_[block + 1].routines) {
      const Routine& routine = design_->routines[index];
      const std::string name = identifiers.make("run", routine.name);
      write_function("void", name, routine.name, [&] { writer.write(routine.actions); });
      routines_[index] = space + name;
    }
  }

  /// Writes a rule's functions, and returns its line of the table of rules.
  std::string write_rule(const Block& block, const Rule& rule, Identifiers& identifiers,
                         const std::string& label) {
    StatementWriter writer{model_, *design_, names_, code_,
                           rule.column < block.any_column() ? block.inputs[rule.column] : none};
    const std::string comment =
        fmt::format("{}, {}", label, short_place(model_.files, design_->sites[rule.site]));
    std::vector<std::string> members;
    if (rule.kind != RuleKind::transition) {
      members.emplace_back(rule.kind == RuleKind::save ? ".kind = RuleKind::save"
                                                       : ".kind = RuleKind::ignore");
    }
    const auto add_function = [&](const char* member, const char* type, const char* prefix,
                                  const std::function<void()>& body) {
      const std::string name = identifiers.make(prefix, label);
      write_function(type, name, comment, body);
      members.push_back(fmt::format(".{} = {}", member, name));
    };
    if (rule.when) {
      add_function("when", "bool", "when", [&] {
        writer.write_site(rule.when_site);
        code_.line(fmt::format("return {};", writer.expression(*rule.when)));
      });
    }
    if (rule.cp && rule.cp->op == Op::constant) {
      members.push_back(".cp = " + double_literal(rule.cp->value));
    } else if (rule.cp) {
      add_function("cp_formula", "double", "cp",
                   [&] { code_.line(fmt::format("return {};", writer.expression(*rule.cp))); });
    }
    if (!rule.actions.empty()) {
      add_function("run", "void", "on", [&] { writer.write(rule.actions); });
    }
    if (rule.next != none) {
      members.push_back(".next = " + names_.states[rule.next]);
    }
    if (rule.otherwise != none) {
      members.push_back(fmt::format(".otherwise = {}", rule.otherwise));
    }
    return "{" + joined(members) + "},";
  }

  void write_block(int index, const std::string& space) {
    const Block& block = design_->blocks[index];
    Identifiers identifiers;
    code_.line();
    code_.line(fmt::format("namespace {} {{", space), "Block " + block.name);
    names_.states = enumerate(identifiers, "state", block.states);
    names_.variables = enumerate(identifiers, "var", names_of(block.variables));
    std::vector<std::string> timers;
    for (const Timer& timer : block.timers) {
      timers.push_back(model_.signals[timer.signal].name);
    }
    names_.timers = enumerate(identifiers, "timer", timers);
    write_loose_code(index, identifiers, space + "::");

    const auto state_name = [&](int row) { return row == block.any_row() ? "any" : block.states[row]; };
    std::vector<std::pair<std::string, std::string>> rules;
    for (const Rule& rule : block.rules) {
      const std::string label =
          fmt::format("{} + {}", state_name(rule.rows.front()), input_name(model_, block, rule.column));
      rules.emplace_back(write_rule(block, rule, identifiers, label),
                         fmt::format("{}: {}", rules.size(), label));
    }
    code_.line();
    code_.open(fmt::format("constexpr std::array<RuleCode, {}> rules{{{{", rules.size()));
    for (const auto& [rule, comment] : rules) {
      code_.line(rule, comment);
    }
    code_.close("}};");

    std::vector<std::string> columns;
    columns.reserve(block.columns());
    for (int column = 0; column < block.columns(); ++column) {
      columns.push_back(input_name(model_, block, column));
    }
    code_.line();
    code_.line("", "The first rule for each state and signal. Columns: " + joined(columns));
    code_.open("constexpr int table[] = {");
    for (int row = 0; row <= block.any_row(); ++row) {
      std::string cells;
      for (int column = 0; column < block.columns(); ++column) {
        cells +=
            fmt::format("{}{:>4},", column == 0 ? "" : " ",
                        block.cell(row, column) == none ? "none" : std::to_string(block.cell(row, column)));
      }
      code_.line(cells, state_name(row));
    }
    code_.close("};");
    code_.line("}", "namespace " + space);
  }

  struct Owned {
    std::vector<int> formulas;
    std::vector<int> routines;
  };

  const Model& model_;
  CodeText& code_;
  const Design* design_ = nullptr;
  CppNames names_;
  std::vector<Owned> owned_;  // By block plus one.
  std::vector<std::string> formulas_;
  std::vector<std::string> routines_;
};

void write_spec_text(const Model& model, CodeText& code) {
  code.line(
      "",
      "The spec itself, for all that is not code: parameters, processors, traffic, requirements, scenarios.");
  code.open("constexpr telsim::detail::EmbeddedFile files[] = {");
  for (const SourceFile& file : model.files) {
    if (file.is_setting) {
      continue;
    }
    code.open(fmt::format("{{{},", string_literal(file.path)));
    for (int line = 1; line <= std::ssize(file.line_starts); ++line) {
      code.line(
          string_literal(std::string{file.line(line)} + (line < std::ssize(file.line_starts) ? "\n" : "")));
    }
    code.close("},");
  }
  code.close("};");
}

}  // namespace

std::uint64_t code_fingerprint(const Model& model) {
  CodeText code{false};
  TableWriter{model, code}.write();
  return stable_hash(code.text());
}

std::vector<GeneratedFile> generate_cpp(const Model& model, const GeneratorOptions& options) {
  const std::string stem = identifier_part(options.name).empty() ? "model" : identifier_part(options.name);
  const std::string notice = fmt::format("// Generated by telsim {} from {}. Edit the spec, not this file.\n",
                                         version(), comment_text(model.files.front().short_path));
  CodeText code{true};
  code.line(fmt::format(
      "#include \"{}.hpp\"\n\n#include <telsim/cli/generated.hpp>\n#include <telsim/exchange/step.hpp>\n",
      stem));
  code.line("namespace {\n");
  for (const char* name : {"apply", "BlockCode", "DesignCode", "Distribution", "FormulaCode", "Message",
                           "none", "Op", "RoutineCode", "RuleCode", "RuleKind", "Step"}) {
    code.line(fmt::format("using telsim::detail::{};", name));
  }
  code.line();
  TableWriter{model, code}.write();
  code.line();
  write_spec_text(model, code);
  code.line("\n}  // namespace\n");
  std::vector<std::string> settings;
  std::ranges::transform(options.settings, std::back_inserter(settings), string_literal);
  code.open(fmt::format(
      "telsim::Spec telsim::generated::load_{}(const std::vector<std::string>& settings) {{", stem));
  code.line(
      fmt::format("return detail::load_generated({{designs.data(), {:#x}U, files, {}, {{{}}}}}, settings);",
                  code_fingerprint(model), string_literal(options.data_folder), joined(settings)));
  code.close();

  return {
      {stem + ".hpp", notice + fmt::format("#pragma once\n"
                                           "\n"
                                           "#include <telsim/exchange/spec.hpp>\n"
                                           "\n"
                                           "namespace telsim::generated {{\n"
                                           "\n"
                                           "/// Each of `settings` is \"NAME=VALUE\", as for --set.\n"
                                           "Spec load_{}(const std::vector<std::string>& settings = {{}});\n"
                                           "\n"
                                           "}}  // namespace telsim::generated\n",
                                           stem)},
      {stem + ".cpp", notice + code.text()},
      {stem + "_main.cpp",
       notice +
           fmt::format(
               "#include <telsim/cli/command_line.hpp>\n"
               "\n"
               "#include \"{0}.hpp\"\n"
               "\n"
               "int main(int argc, char** argv) {{\n"
               "  return telsim::run_command_line(argc, argv, {{.model = telsim::generated::load_{0}}});\n"
               "}}\n",
               stem)}};
}

}  // namespace telsim::detail
