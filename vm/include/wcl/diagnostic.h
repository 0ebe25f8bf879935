// Errors and warnings about a document.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

#include "wcl/export.h"

namespace wcl {

enum class Severity : std::uint8_t { Error, Warning };

// Owns its texts, which hold no control character and no `@sensitive` value. Codes and places are stable
// between releases; the wording of messages and notes is not.
struct Diagnostic {
  Severity severity = Severity::Error;
  std::string code{};  // Such as "E040".
  std::string message{};

  // Lines and columns count from 1, columns in code points. The end is just past the last character.
  // With no place, the file is empty and the numbers are 0.
  std::string file{};
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::uint32_t end_line = 0;
  std::uint32_t end_column = 0;

  // Remedies, and the imports, macro calls and loop rounds that led to the place.
  std::vector<std::string> notes{};

  // The source line, cut if it is long, and the cells of a terminal to underline in it.
  std::string excerpt{};
  std::uint32_t caret_offset = 0;
  std::uint32_t caret_width = 0;

  // As `wcl` prints it, with a line end after each line. `color` adds ANSI escapes.
  WCL_API std::string to_text(bool color = false) const;
  // One object, as `wcl --diagnostics json` prints it, with no line end.
  WCL_API std::string to_json() const;
};

// Writes `to_text()`.
WCL_API std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic);

}  // namespace wcl
