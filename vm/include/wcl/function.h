// Host functions: how `Vm::define` turns a C++ callable into one.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

#include "wcl/data.h"
#include "wcl/value.h"

namespace wcl {

// A callable with this one parameter takes any number of arguments, unchecked.
using Arguments = std::span<const Value>;

// What `fn_signature` tells a document about a host function.
struct FunctionInfo {
  // Such as `(key: string, version?: int) -> string`. If empty, it is made from the C++ types.
  std::string signature{};
  std::string doc{};
};

namespace detail {

using HostCall = std::function<Data(Arguments)>;

// The argument at `index`, or a missing value.
inline Value argument(Arguments arguments, std::size_t index) {
  return index < arguments.size() ? arguments[index] : Value();
}
// Throws TypeError.
WCL_API void check_argument_count(std::size_t given, std::size_t least, std::size_t most);

template <typename T>
inline constexpr bool kIsOptional = false;
template <typename T>
inline constexpr bool kIsOptional<std::optional<T>> = true;

template <typename T>
std::string spell_type() {
  if constexpr (kIsOptional<T>) return spell_type<typename T::value_type>();
  if constexpr (std::is_void_v<T>) return "null";
  if constexpr (std::is_integral_v<T>) return std::is_same_v<T, bool> ? "bool" : "int";
  if constexpr (std::is_floating_point_v<T>) return "float";
  if constexpr (std::is_convertible_v<T, std::string_view>) return "string";
  if constexpr (StringMap<T>) return "map(string, " + spell_type<typename T::mapped_type>() + ")";
  if constexpr (requires(T list) { list.pop_back(); } && !std::is_convertible_v<T, std::string_view>) {
    return "list(" + spell_type<typename T::value_type>() + ")";
  }
  return "any";
}

template <typename Function>
struct Binding;

template <typename Result, typename... Parameters>
struct Binding<std::function<Result(Parameters...)>> {
  static constexpr bool kIsVariadic =
      std::is_same_v<std::tuple<std::decay_t<Parameters>...>, std::tuple<Arguments>>;

  // Optional parameters at the end may be left out.
  static constexpr std::size_t kRequired = [] {
    std::size_t required = 0;
    [[maybe_unused]] std::size_t seen = 0;
    ((++seen, required = kIsOptional<std::decay_t<Parameters>> ? required : seen), ...);
    return required;
  }();

  static std::string signature() {
    std::string text = kIsVariadic ? "(...arguments: any" : "(";
    if constexpr (!kIsVariadic) {
      std::size_t count = 0;
      for (const std::string& type : std::vector<std::string>{spell_type<std::decay_t<Parameters>>()...}) {
        text += count++ == 0 ? "arg" : ", arg";
        text += std::to_string(count) + (count > kRequired ? "?: " : ": ") + type;
      }
    }
    return text + ") -> " + spell_type<std::decay_t<Result>>();
  }

  template <typename Callable>
  static HostCall bind(Callable callable) {
    return [callable = std::move(callable)](Arguments arguments) mutable -> Data {
      if constexpr (std::is_void_v<Result>) {
        call(callable, arguments, std::index_sequence_for<Parameters...>());
        return nullptr;
      } else {
        return call(callable, arguments, std::index_sequence_for<Parameters...>());
      }
    };
  }

  // The result is converted while the arguments, to which it may refer, still live.
  template <typename Callable, std::size_t... kIndex>
  static std::conditional_t<std::is_void_v<Result>, void, Data> call(Callable& callable, Arguments arguments,
                                                                     std::index_sequence<kIndex...> /*all*/) {
    if constexpr (kIsVariadic) {
      return callable(arguments);
    } else {
      check_argument_count(arguments.size(), kRequired, sizeof...(Parameters));
      std::tuple<std::decay_t<Parameters>...> read{
          argument(arguments, kIndex).template get<std::decay_t<Parameters>>()...};
      return std::apply(callable, std::move(read));
    }
  }
};

}  // namespace detail
}  // namespace wcl
