// Reading the values of a document.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "wcl/export.h"

namespace wcl {

namespace detail {
struct Access;
struct Origin;
}  // namespace detail

struct Block;

enum class Type : std::uint8_t {
  Missing,  // From a key or index that does not exist.
  Null,
  Bool,
  Int,
  Float,
  String,
  Identifier,
  Symbol,
  List,   // Sets and tensors too, as they are printed.
  Table,  // Reads as a list of maps.
  Map,
  Block,    // Reads as a map of its body, and `as_block` tells the rest.
  Function  // Only among the arguments of a host function.
};

// A value is missing, or is not what the caller asked for. `what()` starts with the value's path. It never
// shows the value, which may be a secret.
class WCL_API TypeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  ~TypeError() override;
};

// Specialise this to let `get<T>()` and host functions read a type of your own:
//
//   template <>
//   struct wcl::Reader<Server> {
//     static Server read(const wcl::Value& v) {
//       return {v["host"].get<std::string>(), v["port"].get<int>()};
//     }
//   };
template <typename T>
struct Reader;

// A view of a value, laid out as in the JSON output. It owns nothing: it and every `string_view` from it are
// valid while a copy of its `Document` lives, or until the host function that received it returns.
// Reading allocates nothing, and threads may read together.
class WCL_API Value {
 public:
  class Iterator;
  class Entries;

  // A missing value.
  Value() = default;

  Type type() const noexcept { return type_; }
  bool exists() const noexcept { return type_ != Type::Missing; }
  bool is_null() const noexcept { return type_ == Type::Null; }
  bool is_list() const noexcept { return type_ == Type::List || type_ == Type::Table; }
  bool is_map() const noexcept { return type_ == Type::Map || type_ == Type::Block; }
  // Whether it is, or lies within, an attribute or column marked `@sensitive`.
  bool is_sensitive() const noexcept { return is_sensitive_; }

  // These never throw. What is not there is missing, and so is everything below it, so one check or one
  // TypeError at the end of a chain covers all of its steps.
  Value operator[](std::string_view key) const noexcept;
  Value operator[](std::size_t index) const noexcept;

  // These throw TypeError for any other type.
  bool as_bool() const;
  std::int64_t as_int() const;
  double as_float() const;             // Takes an int too.
  std::string_view as_string() const;  // Takes an identifier or symbol too, as it is printed.
  Block as_block() const;              // Not within a host function, where the document is unfinished.
  std::vector<std::string_view> columns() const;  // Of a table.

  // Of a block. The ID is empty if it has none, and so is the kind of the document's root.
  std::string_view kind() const;
  std::string_view id() const;

  // The elements of a list, or the values of a map, in order. These throw TypeError for anything else.
  std::size_t size() const;
  Iterator begin() const;
  Iterator end() const;
  // The keys and values of a map: `for (auto [key, value] : v.entries())`.
  Entries entries() const;

  // Reads a bool, any number that can hold the value, `string`, `string_view`, `Value`, `Block`, `optional`
  // (empty for a null or missing value), `vector`, a map with string keys, or a type with a `Reader`.
  template <typename T>
  T get() const {
    return Reader<T>::read(*this);
  }
  // Nothing where `get` would throw TypeError.
  template <typename T>
  std::optional<T> get_if() const {
    try {
      return exists() ? std::optional<T>(get<T>()) : std::nullopt;
    } catch (const TypeError&) {
      return std::nullopt;
    }
  }

  // Compact JSON. Throws TypeError if the value is missing, holds a function, or passes the output limit.
  std::string to_json() const;
  // The steps that led here, such as `service.api.ports[0]`.
  std::string path() const;
  // Throws a TypeError that says "PATH: expected WANTED, found ...". For readers of your own.
  [[noreturn]] void reject(std::string_view wanted) const;

 private:
  friend struct detail::Access;

  Value child(std::size_t index) const noexcept;
  std::string_view key(std::size_t index) const noexcept;

  std::uint64_t payload_[4] = {};
  const detail::Origin* origin_ = nullptr;
  std::uint64_t trail_ = 0;
  std::uint16_t trail_steps_ = 0;
  std::uint8_t trail_bits_ = 0;
  bool is_trail_cut_ = false;
  bool is_sensitive_ = false;
  Type type_ = Type::Missing;
};

class Value::Iterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = Value;
  using difference_type = std::ptrdiff_t;
  using pointer = void;
  using reference = Value;

  Iterator() = default;
  Iterator(const Value& container, std::size_t index) : container_(container), index_(index) {}

  Value operator*() const { return container_.child(index_); }
  // Empty in a list.
  std::string_view key() const { return container_.key(index_); }
  Iterator& operator++() { return ++index_, *this; }
  Iterator operator++(int) { return {container_, index_++}; }
  bool operator==(const Iterator& other) const { return index_ == other.index_; }

 private:
  Value container_;
  std::size_t index_ = 0;
};

class Value::Entries {
 public:
  struct Cursor {
    Iterator at;

    std::pair<std::string_view, Value> operator*() const { return {at.key(), *at}; }
    Cursor& operator++() { return ++at, *this; }
    bool operator==(const Cursor&) const = default;
  };

  explicit Entries(const Value& map) : map_(map) {}
  Cursor begin() const { return {map_.begin()}; }
  Cursor end() const { return {map_.end()}; }

 private:
  Value map_;
};

inline Value::Iterator Value::begin() const { return {*this, 0}; }
inline Value::Iterator Value::end() const { return {*this, size()}; }
inline Value::Entries Value::entries() const {
  if (!is_map()) reject("a map");
  return Entries(*this);
}

struct Decorator {
  std::string_view name;
  // A positional argument has the name of its parameter, or an empty one if that is not known.
  std::vector<std::pair<std::string_view, Value>> arguments;
};

// A block as it was written, merged and expanded. Its texts and values are views, like `Value`.
struct Block {
  std::string_view kind;                                       // Empty for the document's root.
  std::string_view id;                                         // Empty if it has none.
  std::vector<std::pair<std::string_view, Value>> attributes;  // Tables too.
  std::vector<Value> children;                                 // Kind by kind, each in document order.
  std::vector<Decorator> decorators;
  std::string_view file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
};

template <>
struct Reader<Value> {
  static Value read(const Value& value) { return value; }
};

template <>
struct Reader<Block> {
  static Block read(const Value& value) { return value.as_block(); }
};

template <>
struct Reader<bool> {
  static bool read(const Value& value) { return value.as_bool(); }
};

template <std::integral T>
struct Reader<T> {
  static T read(const Value& value) {
    using Range = std::numeric_limits<T>;
    const std::int64_t number = value.as_int();
    if (std::cmp_less(number, +Range::min()) || std::cmp_greater(number, +Range::max())) {
      value.reject("an int from " + std::to_string(Range::min()) + " to " + std::to_string(Range::max()));
    }
    return static_cast<T>(number);
  }
};

template <std::floating_point T>
struct Reader<T> {
  static T read(const Value& value) {
    const double number = value.as_float();
    if constexpr (sizeof(T) < sizeof(double)) {
      constexpr double kLargest = std::numeric_limits<T>::max();
      if (number > kLargest || number < -kLargest) value.reject("a number of single precision");
    }
    return static_cast<T>(number);
  }
};

template <typename T>
  requires std::same_as<T, std::string> || std::same_as<T, std::string_view>
struct Reader<T> {
  static T read(const Value& value) { return T(value.as_string()); }
};

template <typename T>
struct Reader<std::optional<T>> {
  static std::optional<T> read(const Value& value) {
    if (!value.exists() || value.is_null()) return std::nullopt;
    return value.get<T>();
  }
};

template <typename T, typename Allocator>
struct Reader<std::vector<T, Allocator>> {
  static std::vector<T, Allocator> read(const Value& value) {
    if (!value.is_list()) value.reject("a list");
    std::vector<T, Allocator> result;
    result.reserve(value.size());
    for (const Value element : value) result.push_back(element.get<T>());
    return result;
  }
};

namespace detail {
template <typename T>
concept StringMap =
    std::constructible_from<typename T::key_type, std::string_view> && requires { typename T::mapped_type; };
}

template <detail::StringMap T>
struct Reader<T> {
  static T read(const Value& value) {
    T result;
    for (const auto [key, element] : value.entries()) {
      result.emplace(typename T::key_type(key), element.template get<typename T::mapped_type>());
    }
    return result;
  }
};

}  // namespace wcl
