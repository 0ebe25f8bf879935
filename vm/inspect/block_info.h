// What an embedder or a view of `inspect` is told about one block.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/source/diagnostics.h"
#include "runtime/value/value.h"

namespace wcl::core {

struct DecoratorInfo {
  std::string_view name;
  // A positional argument has the name of its parameter, or none if that is not known.
  std::vector<std::pair<std::string_view, Value>> arguments;
};

struct BlockInfo {
  std::string_view kind;  // Empty for the root.
  std::string_view file;
  Position position;
  std::vector<std::pair<std::string_view, Value>> attributes;  // Tables too.
  std::vector<Value> children;                                 // Kind by kind, each in document order.
  std::vector<DecoratorInfo> decorators;
};

// The views of `inspect` that take a run.
enum class Aspect : std::uint8_t { Document, Scopes, Dependencies, Macros };

}  // namespace wcl::core
