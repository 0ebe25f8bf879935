// The types of schema fields, columns, and the parameters of macros and decorators.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/value/heap.h"

namespace wcl::core {

// A type such as `u16`.
struct SizedInt {
  std::string_view name;
  std::int64_t least;
  std::int64_t most;
};

struct Type {
  enum class Kind : std::uint8_t {
    Any,
    Null,
    Bool,
    Int,
    Float,
    String,
    Identifier,
    Symbol,
    List,
    Set,
    Map,
    Union,
    Ref
  };

  Kind kind = Kind::Any;
  std::span<const Type> arguments{};
  const Name* schema = nullptr;     // Of `ref("schema")`.
  const SizedInt* sized = nullptr;  // Of an int that has a range.
};

// A type without arguments, by its own name or another that it has. Nothing if there is no such name.
std::optional<Type> type_named(std::string_view name);
std::vector<std::string_view> type_names();

// Decides `ref("schema")`, which takes the document.
class References {
 public:
  virtual bool is_instance(Value value, const Name& schema) = 0;

 protected:
  ~References() = default;
};

// With no `references`, any block, identifier or map passes as a `ref`.
bool matches(Heap& heap, Value value, const Type& type, References* references = nullptr);
// A test on the tag alone, which is enough for most values.
inline bool plainly_matches(Value value, const Type& type) {
  static_assert(static_cast<int>(Type::Kind::Symbol) == static_cast<int>(Tag::Symbol) + 1);
  return value.tag() <= Tag::Symbol && static_cast<int>(type.kind) == static_cast<int>(value.tag()) + 1 &&
         !type.sized;
}

struct OutOfRange {
  Value number;
  const SizedInt* type;
};
// The first int in the value that misses its type only by its range. It does not look into a `ref`.
std::optional<OutOfRange> find_out_of_range(Heap& heap, Value value, const Type& type);

bool mentions_ref(const Type& type);
// As it is written in a schema.
std::string spell(const Type& type);

}  // namespace wcl::core
