// The standard layout of source text. It changes only white space and separators.
#pragma once

#include <string>
#include <string_view>

#include "runtime/source/diagnostics.h"

namespace wcl::core {

struct Formatted {
  std::string text;  // With `\n` for line ends. Empty after an error.
  Reports reports;   // The file's syntax errors.
};

// Before it gives a text, it parses that and compares it with the file. Never throws for a fault of the text.
Formatted format_file(const SourceFile& file);

// An expression or some items, with no final line end. Text that is neither comes back as it is.
std::string format_text(std::string_view text);

}  // namespace wcl::core
