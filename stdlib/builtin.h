// The table of built-in functions, and what they are given to work with.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/value/heap.h"
#include "runtime/value/services.h"

namespace wcl::core {

class Indexes;
class Patterns;

// A builtin throws a `Fault` for a wrong argument, and never calls the interpreter. If a service gives
// Tag::Pending or Tag::Failed, the builtin returns that; after Pending it is called again.
struct Context {
  Heap& heap;
  Patterns& patterns;
  // Both are null while constants are folded, which only calls builtins marked `is_foldable`.
  Indexes* indexes = nullptr;
  Services* services = nullptr;
};

// How much of the blocks among its arguments the VM evaluates before it calls a builtin.
enum class Opens : std::uint8_t {
  Nothing,
  Keys,       // No value: in place of a block, the builtin gets a map with the same keys.
  Bodies,     // Of arguments that are blocks, so that `Fields` reads them.
  Everything  // Of blocks at any depth; one that contains itself is E041.
};

// The section of the reference page that a builtin stands in.
enum class Topic : std::uint8_t {
  Strings,
  Numbers,
  Lists,
  Lambdas,
  Maps,
  Tables,
  Tensors,
  Conversions,
  Document,
  Reflection,
  Data,
  Infrastructure
};

struct Builtin {
  static constexpr std::uint8_t kAnyNumber = 255;

  std::string_view name;
  // Such as `(text: string, start: int, end?: int) -> string`, with `...` before a repeated parameter.
  std::string_view signature;
  std::string_view doc;
  // An expression, and its value as compact JSON or the code of its error.
  std::string_view example;
  std::string_view result;
  // Null for one that the compiler lowers to a loop or to an instruction of its own.
  Value (*call)(Context&, std::span<const Value>) = nullptr;
  std::uint8_t min_arguments = 0;
  std::uint8_t max_arguments = 0;
  Opens opens = Opens::Nothing;
  // Its result depends only on its arguments, and is not much larger or slower than they are.
  bool is_foldable = false;
  // Release 1.0 lacked it, so a document's own function of this name wins over it, and its bare name is
  // found only where it is called or is a builtin's function argument.
  bool is_addition = false;
  // Its arguments may be given by the names in its signature.
  bool takes_options = false;
  // Its first argument is the path of a file that it reads.
  bool reads_file = false;
  Topic topic = Topic::Strings;
};

// In order of name.
std::span<const Builtin> all_builtins();
const Builtin* find_builtin(std::string_view name);

// Checks the number of arguments, calls, and names the builtin in a message about a wrong one.
Value call_builtin(const Builtin& builtin, Context& context, std::span<const Value> arguments);

// The last step of `sort_by`: `items` in the stable order of `keys`, both sequences of one size.
// Equal keys keep their order when `descending` too.
Value sort_by_keys(Heap& heap, Value items, Value keys, bool descending = false);
// `map(pairs)`.
Value map_from_pairs(Heap& heap, Value pairs);
// How many elements `range` has; a null step is 1. Throws E050 for a wrong argument, E057 if they would not
// fit in memory.
std::uint32_t range_size(Heap& heap, Value start, Value end, Value step);

}  // namespace wcl::core
