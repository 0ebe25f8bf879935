#include "cli/options/commands.h"

#include <fmt/core.h>

#include <ranges>
#include <utility>

#include "runtime/fault/suggest.h"

namespace wcl::cli {
namespace {

// In the order of the help.
constexpr const Command* kCommands[] = {
    &kEval, &kValidate, &kFmt,     &kQuery,   &kConvert, &kDiff,        &kSchema, &kSet,
    &kAdd,  &kRemove,   &kInspect, &kExplain, &kLsp,     &kCompletions, &kHelp,
};

constexpr Flag kEvaluationFlags[] = {
    {"--var", "K=V", "Set a variable; V is JSON, or else a string", "", true},
    {"--var-string", "K=V", "Set a variable to a string, whatever V is", "", true},
    {"--var-file", "FILE", "Set variables from JSON, YAML or TOML; --var wins", "", true},
    {"--root", "DIR", "Keep imports within DIR (default: the file's folder)"},
    {"--lib-path", "DIR", "Search DIR first for `import <library>`", "", true},
    {"--no-default-lib-paths", "", "Do not search the XDG data folders for libraries"},
    {"--no-imports", "", "Let the document read no other file"},
    {"--allow-env", "PATTERN", "Let `env` read the variables that match, such as CI_*", "", true},
    {"--strict", "", "Make warnings errors, but for the lints"},
    {"--deny", "CODE", "Make a warning an error, such as W104, or `all`", "", true},
    {"--allow", "CODE", "Silence a warning, or `all`; the later flag wins", "", true},
    {"--quiet", "", "Print no warnings"},
    kDiagnosticsFlag,
    {"--jobs", "N", "Threads (default: 0, one for each processor)"},
    {"--timings", "", "Print the time and memory of each phase"},
    {"--profile", "", "Print the source lines that took the most time"},
    {"--no-optimize", "", "Turn the optimiser off; the result is the same"},
    {"--no-pass", "NAME", "Turn one of its passes off", "", true},
};

constexpr Flag kLimitFlags[] = {
    {"--max-iterations", "N", "Loop rounds and macro calls (default: 10000000)"},
    {"--max-loop-iterations", "N", "Rounds of any one loop (default: no limit)"},
    {"--max-memory", "SIZE", "Memory, such as 64M (default: 4G)"},
    {"--max-output", "SIZE", "Size of the result (default: 2G)"},
    {"--timeout", "SECONDS", "Time (default: 0, which is no limit)"},
};

// What other tools call them.
constexpr std::pair<std::string_view, std::string_view> kSynonyms[] = {
    {"format", "fmt"},        {"check", "validate"}, {"lint", "validate"},      {"run", "eval"},
    {"export", "eval"},       {"get", "query"},      {"delete", "remove"},      {"rm", "remove"},
    {"version", "--version"}, {"compare", "diff"},   {"watch", "eval --watch"},
};

}  // namespace

std::vector<Flag> Command::all_flags() const {
  std::vector<Flag> all(flags.begin(), flags.end());
  if (evaluates) all.insert(all.end(), std::begin(kEvaluationFlags), std::end(kEvaluationFlags));
  if (evaluates) all.insert(all.end(), std::begin(kLimitFlags), std::end(kLimitFlags));
  return all;
}

std::span<const Command* const> all_commands() { return kCommands; }

std::span<const Flag> evaluation_flags() { return kEvaluationFlags; }

std::span<const Flag> limit_flags() { return kLimitFlags; }

const Command& find_command(std::string_view name) {
  for (const Command* command : kCommands) {
    if (command->name == name) return *command;
  }
  core::Suggestion suggestion(name);
  for (const Command* command : kCommands) suggestion.consider(command->name);
  std::string note = suggestion.note();
  for (const auto& [synonym, meant] : kSynonyms) {
    if (name == synonym) note = fmt::format("did you mean `wcl {}`?", meant);
  }
  if (name.ends_with(".wcl")) note = fmt::format("did you mean `wcl eval {}`?", name);
  throw Failure{fmt::format("`{}` is not a command", name), note.empty() ? "see `wcl --help`" : note};
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (const auto part : std::views::split(text, separator)) parts.emplace_back(part.begin(), part.end());
  return parts;
}

}  // namespace wcl::cli
