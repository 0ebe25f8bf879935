// The man page.
#include <fmt/core.h>

#include "cli/options/help.h"
#include "wcl/vm.h"

namespace wcl::cli {
namespace {

constexpr std::string_view kOpening = R"(.SH NAME
wcl \- evaluate, check, query and edit WCL configuration
.SH SYNOPSIS
.B wcl
.I COMMAND
.RI [ FLAGS ]
.br
.B wcl
.BR \-\-help " | " \-\-version
.SH DESCRIPTION
.B wcl
turns WCL documents into JSON, YAML or TOML.
Results go to standard output and diagnostics to standard error, and a document with errors prints no result.
Flags may stand before or after operands, and a
.I FILE
of
.B \-
is standard input.
.PP
A
.I PATH
is either
.I kind#id.child.attribute
or a path through the JSON, such as
.IR service.api.ports[0] .
.SH COMMANDS
)";

constexpr std::string_view kClosing = R"(.SH EXIT STATUS
.TP
.B 0
Success.
.TP
.B 1
The document has errors. With
.BR \-\-check ,
a file would change; for
.BR diff ,
something differs.
.TP
.B 2
Wrong usage, or a file that cannot be read or written. For
.BR diff ,
any error.
.SH ENVIRONMENT
.TP
.B NO_COLOR
If not empty, nothing is coloured, even on a terminal.
.TP
.BR XDG_DATA_HOME ", " XDG_DATA_DIRS
Libraries are searched for in
.I wcl/lib
under each of these folders.
)";

// Plain text as roff, so that it can be copied from the page as it was written.
std::string roff(std::string_view text) {
  std::string result = "\\&";
  for (const char byte : text) {
    switch (byte) {
      case '-': result += "\\-"; break;
      case '\\': result += "\\e"; break;
      case '\'': result += "\\(aq"; break;
      case '`': result += "\\(ga"; break;
      default: result += byte;
    }
  }
  return result;
}

std::string list_flags(std::span<const Flag> flags) {
  std::string text;
  for (const Flag& flag : flags) {
    text += fmt::format(".TP\n\\fB{}\\fR\n{}.{}\n", roff(spell(flag)), roff(flag.help),
                        flag.repeats ? "\nMay be repeated." : "");
  }
  return text;
}

}  // namespace

std::string manual_page() {
  std::string page = fmt::format(".TH WCL 1 \"\" \"wcl {}\" \"User Commands\"\n{}", version(), kOpening);
  for (const Command* command : all_commands()) {
    page +=
        fmt::format(".SS wcl {} {}\n{}.\n", command->name, roff(command->operands), roff(command->summary));
    if (command->evaluates) page += "It also takes the evaluation flags.\n";
    page += list_flags(command->flags) + ".PP\n.EX\n";
    for (const std::string_view example : command->examples) page += roff(example) + '\n';
    page += ".EE\n";
  }
  return page.append(".SH EVALUATION FLAGS\n")
      .append(list_flags(evaluation_flags()))
      .append(list_flags(limit_flags()))
      .append(kClosing);
}

}  // namespace wcl::cli
