// How an operation says that it cannot give a value. Whoever knows the place turns it into a diagnostic.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>

#include "runtime/fault/codes.h"

namespace wcl::core {

struct SourceFile;

struct Fault {
  Code code;
  std::string message;
  std::string note{};
  // Set when the cause lies in another file than the code that met it, such as a CSV file.
  const SourceFile* file = nullptr;
  std::uint32_t offset = 0;

  // A limit ends the whole compile or run; any other fault only fails one value.
  bool is_fatal() const { return code == Code::E057 || code == Code::E028; }
};

[[noreturn, gnu::cold]] void throw_fault(Code code, fmt::string_view format, fmt::format_args arguments);

template <typename... Args>
[[noreturn]] void fail(Code code, fmt::format_string<Args...> format, Args&&... arguments) {
  throw_fault(code, format, fmt::make_format_args(arguments...));
}

}  // namespace wcl::core
