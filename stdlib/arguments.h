// The types that a builtin's parameters may have, and the adapter that checks its arguments against them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include "runtime/value/operators.h"
#include "stdlib/builtin.h"

namespace wcl::core {

// A string, or the name of an identifier.
using Text = std::string_view;
// All the arguments that are left.
using Rest = std::span<const Value>;

// An int or a float, as it was given.
struct Number : Value {};
// A list, set, tensor or table.
struct AnyList : Value {};
// A map, a row or a block.
struct AnyMap : Value {};
struct AnyTensor : Value {};
// An optional argument for which null is a value like any other. It is Tag::Empty if it is left out.
struct IfGiven : Value {};

// Throws E050. `index` counts from 0, and `wanted` is such as "a string".
[[noreturn, gnu::cold]] void refuse_argument(std::size_t index, std::string_view wanted, Value given);

namespace adapter {

template <typename T>
T convert(Value value, std::size_t index) {
  const auto require = [&](bool holds, const char* wanted) {
    if (!holds) [[unlikely]]
      refuse_argument(index, wanted, value);
  };
  if constexpr (std::is_same_v<T, Text>) {
    require(value.is_text(), "a string");
    return value.text();
  } else if constexpr (std::is_same_v<T, std::int64_t>) {
    require(value.is(Tag::Int), "an int");
    return value.as_int();
  } else if constexpr (std::is_same_v<T, double>) {
    require(value.is_number(), "a number");
    return value.as_number();
  } else if constexpr (std::is_same_v<T, bool>) {
    require(value.is(Tag::Bool), "a bool");
    return value.as_bool();
  } else {
    if constexpr (std::is_same_v<T, Number>) require(value.is_number(), "a number");
    if constexpr (std::is_same_v<T, AnyList>) require(value.is_sequence(), "a list");
    if constexpr (std::is_same_v<T, AnyMap>)
      require(value.is_map() || value.is(Tag::Block), "a map or a block");
    if constexpr (std::is_same_v<T, AnyTensor>) require(value.is(Tag::Tensor), "a tensor");
    return T{value};
  }
}

// How many arguments a parameter takes, and how it gets its value.
template <typename T>
struct Parameter {
  static constexpr std::size_t kLeast = 1, kMost = 1;
  static T read(Context& /*context*/, Rest arguments, std::size_t index) {
    return convert<T>(arguments[index], index);
  }
};

template <typename T>
struct Parameter<std::optional<T>> {
  static constexpr std::size_t kLeast = 0, kMost = 1;
  static std::optional<T> read(Context& /*context*/, Rest arguments, std::size_t index) {
    if (index >= arguments.size() || arguments[index].is(Tag::Null)) return std::nullopt;
    return convert<T>(arguments[index], index);
  }
};

template <>
struct Parameter<IfGiven> {
  static constexpr std::size_t kLeast = 0, kMost = 1;
  static IfGiven read(Context& /*context*/, Rest arguments, std::size_t index) {
    return {index < arguments.size() ? arguments[index] : Value(Tag::Empty)};
  }
};

template <>
struct Parameter<Rest> {
  static constexpr std::size_t kLeast = 0, kMost = Builtin::kAnyNumber;
  static Rest read(Context& /*context*/, Rest arguments, std::size_t index) {
    return arguments.subspan(index);
  }
};

template <typename T>
struct Parameter<T&> {
  static constexpr std::size_t kLeast = 0, kMost = 0;
  static T& read(Context& context, Rest /*arguments*/, std::size_t /*index*/) {
    if constexpr (std::is_same_v<T, Heap>) {
      return context.heap;
    } else {
      return context;
    }
  }
};

inline Value to_value(Value value) { return value; }
inline Value to_value(bool value) { return Value::boolean(value); }
inline Value to_value(std::int64_t value) { return Value::integer(value); }
inline Value to_value(double value) { return checked_float(value); }
inline Value to_value(Text text) { return Value::string(text); }

}  // namespace adapter

// Gives a typed function the form of `Builtin::call`. Its first parameter may be `Heap&` or `Context&`.
template <auto Function>
struct Adapted;

template <typename Result, typename... Parameters, Result (*Function)(Parameters...)>
struct Adapted<Function> {
  static constexpr auto kLeast =
      static_cast<std::uint8_t>((adapter::Parameter<Parameters>::kLeast + ... + 0));
  static constexpr auto kMost = static_cast<std::uint8_t>(
      std::min<std::size_t>((adapter::Parameter<Parameters>::kMost + ... + 0), Builtin::kAnyNumber));
  // Without the context, it cannot look at the document.
  static constexpr bool kIsPure = !(std::is_same_v<Parameters, Context&> || ...);

  static Value call(Context& context, Rest arguments) {
    constexpr std::size_t kSupplied = (std::size_t{std::is_reference_v<Parameters>} + ... + 0);
    return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      return adapter::to_value(
          Function(adapter::Parameter<Parameters>::read(context, arguments, Index - kSupplied)...));
    }(std::index_sequence_for<Parameters...>());
  }
};

}  // namespace wcl::core
