// Each text fits 80 columns and 24 lines.
#include "cli/options/help.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/options/arguments.h"

namespace wcl::cli {
namespace {

constexpr std::size_t kColumns = 80;

std::string list_flags(std::span<const Flag> flags) {
  std::size_t column = 0;
  for (const Flag& flag : flags) column = std::max(column, spell(flag).size() + 2);
  for (const Flag& flag : flags) column = std::min(column, kColumns - 2 - flag.help.size());
  std::string text;
  for (const Flag& flag : flags) {
    const std::string head = fmt::format("  {:<{}}", spell(flag) + "  ", column);
    if (head.size() + flag.help.size() <= kColumns) {
      text += fmt::format("{}{}\n", head, flag.help);
    } else {
      text += fmt::format("  {}\n  {:<{}}{}\n", spell(flag), "", column, flag.help);
    }
  }
  return text;
}

std::string name_shared_flags() {
  std::string text = "\n";
  std::string line = "Also, see `wcl help flags`:";
  for (const std::span<const Flag> flags : {evaluation_flags(), limit_flags()}) {
    for (const Flag& flag : flags) {
      if (line.size() + 1 + flag.name.size() > kColumns) text += std::exchange(line, " ") + '\n';
      line.append(" ").append(flag.name);
    }
  }
  return text + line + '\n';
}

std::string list_examples(std::span<const std::string_view> examples) {
  std::string text = "\nExamples:\n";
  for (const std::string_view example : examples) text += fmt::format("  {}\n", example);
  return text;
}

std::string help_for_flags() {
  constexpr std::string_view kExamples[] = {"wcl eval main.wcl --var env=prod --var 'zones=[1, 2]'"};
  return "Flags of every command that evaluates, besides those of `wcl help limits`:\n" +
         list_flags(evaluation_flags()) + list_examples(kExamples);
}

std::string help_for_limits() {
  constexpr std::string_view kExamples[] = {"wcl eval upload.wcl --no-imports --max-memory 64M --timeout 2"};
  return "Limits of every command that evaluates:\n" + list_flags(limit_flags()) + list_examples(kExamples);
}

Exit run(const Arguments& arguments) {
  const std::string topic = arguments.operands().empty() ? "" : arguments.operands()[0];
  if (arguments.has("--man")) {
    print(manual_page());
  } else if (topic.empty()) {
    print(overview());
  } else if (topic == "flags" || topic == "limits") {
    print(topic == "flags" ? help_for_flags() : help_for_limits());
  } else {
    print(help_for(find_command(topic)));
  }
  return Exit::Success;
}

constexpr Flag kFlags[] = {{"--man", "", "Print the man page, in roff"}};
constexpr std::string_view kExamples[] = {"wcl help query", "wcl help flags", "wcl help --man | man -l -"};

}  // namespace

std::string spell(const Flag& flag) {
  return fmt::format("{}{}{}{}{}", flag.short_name, flag.short_name.empty() ? "" : ", ", flag.name,
                     flag.value.empty() ? "" : " ", flag.value);
}

std::string overview() {
  std::string text = "Evaluate, check, query and edit WCL configuration.\n";
  text += "Usage: wcl COMMAND [FLAGS], wcl COMMAND --help, wcl --version\n\n";
  for (const Command* command : all_commands())
    text += fmt::format("  {:<13}{}\n", command->name, command->summary);
  constexpr std::string_view kFirstSteps[] = {"wcl eval main.wcl --var env=prod --format yaml",
                                              "wcl validate --strict envs/*.wcl",
                                              "wcl query main.wcl 'service | .port > 1024'"};
  return text + list_examples(kFirstSteps);
}

std::string help_for(const Command& command) {
  std::string text = fmt::format("{}.\nUsage: wcl {} {}{}[FLAGS]\n", command.summary, command.name,
                                 command.operands, command.operands.empty() ? "" : " ");
  if (!command.flags.empty()) text += list_flags(command.flags);
  if (command.evaluates) text += name_shared_flags();
  return text + list_examples(command.examples);
}

constexpr Command kHelp{"help", "[COMMAND]", "Describe a command, or the shared `flags` and `limits`",
                        kFlags, kExamples,   run};

}  // namespace wcl::cli
