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

// What the compiler knows a builtin as. It knows none by its name.
enum class Intrinsic : std::uint8_t {
  None,
  // These take a function, and are lowered to collection operators.
  Map,
  Filter,
  Count,
  Every,
  Some,
  Reduce,
  Fold,
  SortBy,
  Keyed,      // `finish` gets the items, and the function's result for each.
  MapValues,  // `finish` gets the map, and the function's result for each of its values.
  // These need the syntax of their arguments.
  Ref,
  Query,
  Eval,
  Has,
  Split,
  Decorators,  // A member as its first argument is the attribute itself.
  // The passes recognise these.
  Range,
  Sum,
  Length,
  Sort,
  Reverse,
  Distinct,
  Take,
  Head,
  At,
  Keys,
  Values,
  Contains,
  Concat,
  Merge,
};

// What a builtin's result surely is. A list may be a table or a set, but is no tensor.
enum class Gives : std::uint8_t { Anything, Bool, Number, List };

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

  // What else the compiler may assume.
  Intrinsic intrinsic = Intrinsic::None;
  Gives gives = Gives::Anything;
  bool is_pure = false;  // Its result depends only on its arguments, though it may fail.
  bool scans = false;    // It reads all of its first argument, so a result may be worth remembering.
  bool keeps_first_argument = true;  // Its result may hold that argument, or share its storage.
  Value (*finish)(Context&, Value source, Value results) = nullptr;
  // What `call` does with two maps, as a round of a fold. It may change the accumulator, unless that is still
  // the initial value, since nothing else can see it.
  Value (*update)(Heap&, Value accumulator, Value patch, Value initial) = nullptr;

  // For the rows of the table. Each gives the row with one more fact.
  template <typename Fact>
  constexpr Builtin with(Fact Builtin::*member, Fact fact) const {
    Builtin changed = *this;
    changed.*member = fact;
    return changed;
  }
  constexpr Builtin as(Intrinsic known) const { return with(&Builtin::intrinsic, known); }
  constexpr Builtin declared_pure() const { return with(&Builtin::is_pure, true); }
  constexpr Builtin scanning() const { return with(&Builtin::scans, true); }
  constexpr Builtin only_reading() const { return with(&Builtin::keeps_first_argument, false); }
  constexpr Builtin finished_by(decltype(finish) function) const { return with(&Builtin::finish, function); }
  constexpr Builtin updated_by(decltype(update) function) const { return with(&Builtin::update, function); }
};

// In order of name.
std::span<const Builtin> all_builtins();
const Builtin* find_builtin(std::string_view name);
// The first one that has the intrinsic, which some builtin must.
const Builtin& builtin_for(Intrinsic intrinsic);

// Checks the number of arguments, calls, and names the builtin in a message about a wrong one.
Value call_builtin(const Builtin& builtin, Context& context, std::span<const Value> arguments);

// The last step of `sort_by`: `items` in the stable order of `keys`, both sequences of one size.
// Equal keys keep their order when `descending` too.
Value sort_by_keys(Heap& heap, Value items, Value keys, bool descending = false);
// Keeps of two growable lists of one size only the `count` entries at one end of their order by the keys,
// which nothing else may see. It is done in place, and allocates only garbage.
void keep_best(Heap& heap, Value& items, Value& keys, std::uint32_t count, bool descending, bool keeps_last);
// `merge` of two maps, as `Builtin::update` describes it.
Value merge_in_place(Heap& heap, Value accumulator, Value patch, Value initial);
// `map(pairs)`.
Value map_from_pairs(Heap& heap, Value pairs);
// How many elements `range` has; a null step is 1. Throws E050 for a wrong argument, E057 if they would not
// fit in memory.
std::uint32_t range_size(Heap& heap, Value start, Value end, Value step);

}  // namespace wcl::core
