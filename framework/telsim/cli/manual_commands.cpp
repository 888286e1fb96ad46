// The man page and bash completion, made from the commands' own tables so that they cannot fall behind.
#include <telsim/cli/commands.hpp>

#include <fmt/format.h>

#include <telsim/io/installation.hpp>

namespace telsim::detail {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string{c};
  }
  return escaped;
}

int write_man_page(const Invocation& invocation) {
  std::ostream& out = invocation.out;
  out << fmt::format(
      ".TH TELSIM 1 \"\" \"telsim {}\"\n"
      ".SH NAME\ntelsim \\- simulate telecom systems that are described in YAML\n"
      ".SH SYNOPSIS\n.B telsim\n.I COMMAND SPEC\n.RI [ OPTION ]...\n"
      ".br\n.B telsim\n.RI [ COMMAND ]\n.B \\-\\-help\n.br\n.B telsim \\-\\-version\n"
      ".SH DESCRIPTION\nA spec describes an exchange as function blocks that send each other signals.\n"
      "SPEC is a YAML file, or one that telsim ships, such as telsim:specs/axe/local_exchange.yaml.\n"
      ".SH COMMANDS\n",
      version());
  for (const Command& command : all_commands()) {
    out << fmt::format(".SS {}{}{}\n{}.\n", command.name, command.takes_spec ? " SPEC" : "",
                       command.operand.name.empty() ? "" : " [" + command.operand.name + "]",
                       roff(command.summary));
    if (!command.operand.name.empty()) {
      out << fmt::format(".TP\n.I {}\n{}.\n", command.operand.name, roff(command.operand.help));
    }
    for (const Option& option : command.options) {
      out << fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.\n",
                         roff((option.short_name.empty() ? "" : option.short_name + ", ") + option.name),
                         roff(option.value), roff(option.help));
    }
    out << ".PP\n.EX\n";
    for (const std::string& example : command.examples) {
      out << roff(fmt::format("telsim {} {}", command.name, example)) << '\n';
    }
    out << ".EE\n";
  }
  out << ".SH EXIT STATUS\n0 done; 1 the model failed; 2 bad input, usage or output; 130 interrupted.\n"
         ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nTurns colour off.\n.TP\n.BR CXX \", \" CXXFLAGS\nThe compiler "
         "of build, and more flags.\n"
         ".TP\n.B TELSIM_IGNORE_LAUNCHER\nIf 1, each process of mpirun or srun does its own study.\n"
         ".TP\n.B TELSIM_PREFIX\nWhere telsim is installed, if it cannot tell.\n"
         ".SH SEE ALSO\nThe manual in share/doc/telsim.\n";
  return status_done;
}

int write_completion(const Invocation& invocation) {
  std::string names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names += command.name + " ";
    cases += fmt::format("    {}) words='", command.name);
    for (const Option& option : command.options) {
      cases += option.name + " ";
    }
    cases += "--help' ;;\n";
  }
  invocation.out
      << "_telsim() {\n  local word=${COMP_WORDS[COMP_CWORD]} words=''\n  case ${COMP_WORDS[1]} in\n"
      << cases << "  esac\n  if [ \"$COMP_CWORD\" -eq 1 ]; then\n    words='" << names
      << "--help --version'\n  elif [[ $word != -* ]]; then\n    return\n  fi\n"
         "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\ncomplete -o default -F _telsim "
         "telsim\n";
  return status_done;
}

}  // namespace

Command man_command() {
  return {.name = "man",
          .summary = "Print the man page",
          .examples = {"| man -l -"},
          .run = write_man_page,
          .takes_spec = false,
          .needs_spec_file = true};
}

Command completion_command() {
  return {.name = "completion",
          .summary = "Print a script for completion in bash",
          .examples = {">> ~/.bash_completion"},
          .run = write_completion,
          .takes_spec = false,
          .needs_spec_file = true};
}

}  // namespace telsim::detail
