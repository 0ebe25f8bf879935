// This file also holds the code of fmt, which Debian offers only as a shared library. Loading that would slow
// the start of every run, and fmt's header-only mode in every file would slow the build. So that mode is used
// here alone, and the other files need only the light <fmt/core.h>.
#define FMT_HEADER_ONLY
#include "runtime/fault/fault.h"

#include <fmt/format.h>

#include <iterator>

namespace wcl::core {

// Taking the address of an inline function makes the compiler emit it, with what it calls.
using Appender = std::back_insert_iterator<std::string>;
[[gnu::used]] constexpr std::string (*kFormat)(fmt::string_view, fmt::format_args) = fmt::vformat;
[[gnu::used]] constexpr Appender (*kFormatTo)(Appender, fmt::string_view, fmt::format_args) = fmt::vformat_to;

void throw_fault(Code code, fmt::string_view format, fmt::format_args arguments) {
  throw Fault{code, fmt::vformat(format, arguments)};
}

}  // namespace wcl::core
