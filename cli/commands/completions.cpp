// Completion scripts for shells, made from the table of commands.
#include <fmt/core.h>

#include <algorithm>

#include "cli/options/arguments.h"
#include "runtime/fault/codes.h"

namespace wcl::cli {
namespace {

std::string command_names() {
  std::string names;
  for (const Command* command : all_commands()) names.append(names.empty() ? "" : " ").append(command->name);
  return names;
}

std::string lint_names() {
  std::string names;
  for (auto number = static_cast<std::size_t>(core::Code::W101); number < core::all_codes().size(); ++number)
    names.append(" ").append(core::lint_name(static_cast<core::Code>(number)));
  return names;
}

// The words to offer for a value or an operand, with spaces between them; empty if they are not a fixed few.
std::string choices(std::string_view value) {
  if (value == "[COMMAND]") return command_names() + " flags limits";
  if (value == "CODE") return "all" + lint_names();
  if (value.find('|') == std::string_view::npos) return "";
  std::string words(value);
  std::ranges::replace(words, '|', ' ');
  return words;
}

// For text between single quotes. Each of `special` gets a backslash.
std::string escape(std::string_view text, std::string_view special) {
  std::string result;
  for (const char byte : text) {
    if (byte == '\'') result += R"('\')";
    if (special.find(byte) != std::string_view::npos) result += '\\';
    result += byte;
  }
  return result;
}

std::string bash_reply(std::string_view value) {
  if (value.starts_with("FILE") || value == "DIR") {
    return fmt::format("compopt -o {} 2>/dev/null", value == "DIR" ? "dirnames" : "default");
  }
  const std::string words = choices(value);
  return words.empty() ? ":" : fmt::format("words='{}'", words);
}

std::string bash_script() {
  std::string cases;
  for (const Command* command : all_commands()) {
    std::string names = "--help";
    cases += fmt::format("    {})\n      case $previous:$current in\n", command->name);
    for (const Flag& flag : command->all_flags()) {
      names.append(" ").append(flag.name);
      if (flag.value.empty()) continue;
      const std::string alias = flag.short_name.empty() ? "" : fmt::format("{}:* | ", flag.short_name);
      cases += fmt::format("        {}{}:*) {} ;;\n", alias, flag.name, bash_reply(flag.value));
    }
    cases += fmt::format("        *:-*) words='{}' ;;\n        *) {} ;;\n      esac ;;\n", names,
                         bash_reply(command->operands));
  }
  return fmt::format(R"(_wcl() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words=
  if ((COMP_CWORD == 1)); then
    words='{} --help --version'
  else case ${{COMP_WORDS[1]}} in
{}  esac fi
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}}
complete -F _wcl wcl
)",
                     command_names(), cases);
}

std::string zsh_action(std::string_view value) {
  if (value.starts_with("FILE") || value == "[FILE]") return "_files";
  if (value == "DIR") return "_files -/";
  const std::string words = choices(value);
  return words.empty() ? " " : '(' + words + ')';
}

std::string zsh_script() {
  std::string commands;
  std::string cases;
  for (const Command* command : all_commands()) {
    commands += fmt::format("    '{}:{}'\n", command->name, escape(command->summary, ""));
    cases += fmt::format("    {}) _arguments '--help[Describe this command]'", command->name);
    for (const Flag& flag : command->all_flags()) {
      const std::string value =
          flag.value.empty() ? "" : fmt::format(":{}:{}", flag.value, zsh_action(flag.value));
      for (const std::string_view name : {flag.name, flag.short_name}) {
        if (name.empty()) continue;
        cases += fmt::format(" \\\n      '{}{}[{}]{}'", flag.repeats ? "*" : "", name,
                             escape(flag.help, "[]"), value);
      }
    }
    for (const std::string_view operand : split(command->operands, ' ')) {
      cases += fmt::format(" \\\n      '{}:{}:{}'", operand.ends_with("...") ? "*" : "", operand,
                           zsh_action(operand));
    }
    cases += " ;;\n";
  }
  return fmt::format(R"(#compdef wcl
_wcl() {{
  local -a commands=(
{}  )
  if ((CURRENT == 2)); then
    _describe command commands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
}}
if [[ $funcstack[1] == _wcl ]]; then _wcl "$@"; else compdef _wcl wcl; fi
)",
                     commands, cases);
}

std::string fish_value(std::string_view value) {
  if (value.empty()) return "";
  if (value == "FILE") return " -r -F";
  if (value == "DIR") return " -x -a '(__fish_complete_directories)'";
  return fmt::format(" -x -a '{}'", choices(value));
}

std::string fish_script() {
  std::string script = "complete -c wcl -f\ncomplete -c wcl -s h -l help -d 'Print help'\n";
  script += "complete -c wcl -n __fish_use_subcommand -s V -l version -d 'Print the version'\n";
  for (const Command* command : all_commands()) {
    script += fmt::format("complete -c wcl -n __fish_use_subcommand -a {} -d '{}'\n", command->name,
                          escape(command->summary, ""));
    const std::string start =
        fmt::format("complete -c wcl -n '__fish_seen_subcommand_from {}'", command->name);
    if (command->operands.starts_with("FILE")) script += start + " -F\n";
    if (const std::string words = choices(command->operands); !words.empty()) {
      script += fmt::format("{} -a '{}'\n", start, words);
    }
    for (const Flag& flag : command->all_flags()) {
      const std::string alias =
          flag.short_name.empty() ? "" : fmt::format(" -s {}", flag.short_name.substr(1));
      script += fmt::format("{}{} -l {}{} -d '{}'\n", start, alias, flag.name.substr(2),
                            fish_value(flag.value), escape(flag.help, ""));
    }
  }
  return script;
}

Exit run(const Arguments& arguments) {
  const std::string& shell = arguments.operands()[0];
  if (shell == "bash") print(bash_script());
  if (shell == "zsh") print(zsh_script());
  if (shell == "fish") print(fish_script());
  return Exit::Success;
}

constexpr std::string_view kExamples[] = {
    "source <(wcl completions bash)",
    "wcl completions fish > ~/.config/fish/completions/wcl.fish",
};

}  // namespace

constexpr Command kCompletions{
    "completions", "bash|zsh|fish", "Print a shell's completion script", {}, kExamples, run};

}  // namespace wcl::cli
