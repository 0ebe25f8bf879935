// The table of commands and flags. The parser, the help, the man page and the completions all read it.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "cli/console/console.h"

namespace wcl::cli {

class Arguments;

struct Flag {
  std::string_view name;  // Such as `--output`.
  // What it takes, if anything. `FILE` and `DIR` complete as such, and `a|b` allows only those words.
  std::string_view value;
  std::string_view help;  // At most 56 characters.
  std::string_view short_name{};
  bool repeats = false;
};

struct Command {
  std::string_view name;
  // Such as `FILE PATH`. The last may end in `...` to repeat, or stand in brackets to be optional.
  std::string_view operands;
  std::string_view summary;
  std::span<const Flag> flags;
  std::span<const std::string_view> examples;
  Exit (*run)(const Arguments&);
  bool evaluates = false;  // It also takes `evaluation_flags()` and `limit_flags()`.

  std::vector<Flag> all_flags() const;
};

std::span<const Command* const> all_commands();
// Throws a `Failure` that suggests a near name.
const Command& find_command(std::string_view name);
std::span<const Flag> evaluation_flags();
std::span<const Flag> limit_flags();

// The parts of `text` between separators.
std::vector<std::string_view> split(std::string_view text, char separator);

// Flags that several commands have.
inline constexpr Flag kDiagnosticsFlag{"--diagnostics", "text|json",
                                       "How diagnostics are printed; JSON is one a line"};
inline constexpr Flag kCompactFlag{"--compact", "", "Print JSON on one line"};
inline constexpr Flag kRedactFlag{"--redact", "", "Print \"<redacted>\" for each @sensitive value"};
inline constexpr Flag kOutputFlag{"--output", "FILE", "Write to FILE, atomically, and only if it changes",
                                  "-o"};

// Each is defined in the file of its name, and those that edit in edit/.
extern const Command kEval;
extern const Command kValidate;
extern const Command kFmt;
extern const Command kQuery;
extern const Command kConvert;
extern const Command kDiff;
extern const Command kSchema;
extern const Command kSet;
extern const Command kAdd;
extern const Command kRemove;
extern const Command kInspect;
extern const Command kExplain;
extern const Command kLsp;
extern const Command kCompletions;
extern const Command kHelp;

}  // namespace wcl::cli
