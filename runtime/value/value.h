// A value: 16 bytes that own nothing. Its text and elements live in an arena or in the source.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/value/name.h"

namespace wcl::core {

struct BlockHead;
struct Function;
struct Map;
struct Table;
struct Tensor;

enum class Tag : std::uint8_t {
  Null,
  Bool,
  Int,
  Float,
  String,
  Identifier,
  Symbol,
  List,
  Set,     // Laid out as a list, with no repeats.
  Tensor,  // Its size counts every element.
  Table,   // A list of rows, to a document.
  Map,
  Row,  // A map, to a document. Its size field holds the row's number.
  Block,
  Function,

  // No document ever sees the rest.
  Empty,     // An empty cell, or an absent member.
  Kind,      // The blocks of a kind, on their way to a member or index that may pick one.
  Internal,  // A pointer to a part of the program or the run.
  // A slot with one of these has no value yet.
  Thunk,     // Code to run.
  Template,  // A body or a macro call to instantiate.
  Running,
  Failed,   // The reason has been reported.
  Pending,  // Not in a slot, but from an operation: run it again once the slots that it asked for are ready.
  Syntax,   // This and every higher number is a node of the AST.
};

class Value {
 public:
  enum Flag : std::uint16_t {
    kGrowable = 1 << 8,       // A `Capacity` precedes the contents.
    kHoldsFunction = 1 << 9,  // At any depth, or is one.
    kHoldsBlock = 1 << 10,    // Likewise.
    kSensitive = 1 << 11,     // Only on the values of a finished block.
    kPrependable = 1 << 12,   // A `Capacity` follows the contents.
  };
  static constexpr std::uint64_t kInherited = kHoldsFunction | kHoldsBlock;

  constexpr Value() = default;
  constexpr explicit Value(Tag tag) : meta_(static_cast<std::uint64_t>(tag)) {}
  Value(Tag tag, const void* pointer, std::size_t size = 0, std::uint32_t depth = 0, std::uint64_t flags = 0)
      : meta_(static_cast<std::uint64_t>(tag) | flags | std::uint64_t{depth} << 16 |
              std::uint64_t{size} << 32),
        bits_(reinterpret_cast<std::uintptr_t>(pointer)) {}

  static constexpr Value boolean(bool value) { return {Tag::Bool, value ? 1U : 0U, Raw{}}; }
  static constexpr Value integer(std::int64_t value) {
    return {Tag::Int, static_cast<std::uint64_t>(value), Raw{}};
  }
  // The caller has made sure that it is finite; `checked_float` does.
  static constexpr Value floating(double value) {
    return {Tag::Float, std::bit_cast<std::uint64_t>(value), Raw{}};
  }
  // These two do not copy: the text must live as long as the value.
  static Value string(std::string_view text) { return {Tag::String, text.data(), text.size()}; }
  static Value identifier(std::string_view text) { return {Tag::Identifier, text.data(), text.size()}; }
  static Value symbol(const Name* name) { return {Tag::Symbol, name}; }
  static Value block(const BlockHead* block) { return {Tag::Block, block, 0, 1, kHoldsBlock}; }
  static Value function(const Function* function) { return {Tag::Function, function, 0, 0, kHoldsFunction}; }
  static Value internal(const void* pointer, std::size_t size = 0) { return {Tag::Internal, pointer, size}; }

  constexpr Tag tag() const { return static_cast<Tag>(meta_ & 0xff); }
  constexpr bool is(Tag wanted) const { return tag() == wanted; }
  constexpr bool is_number() const { return is(Tag::Int) || is(Tag::Float); }
  constexpr bool is_text() const { return is(Tag::String) || is(Tag::Identifier); }
  // Points at no memory.
  constexpr bool is_scalar() const { return tag() <= Tag::Float; }
  // Can be read through `Sequence`.
  constexpr bool is_sequence() const { return tag() >= Tag::List && tag() <= Tag::Table; }
  constexpr bool is_map() const { return is(Tag::Map) || is(Tag::Row); }
  constexpr bool is_ready() const { return tag() < Tag::Thunk; }

  constexpr bool as_bool() const { return bits_ != 0; }
  constexpr std::int64_t as_int() const { return static_cast<std::int64_t>(bits_); }
  constexpr double as_float() const { return std::bit_cast<double>(bits_); }
  constexpr double as_number() const { return is(Tag::Int) ? static_cast<double>(as_int()) : as_float(); }
  std::string_view text() const { return {pointer<char>(), size()}; }
  const Name& as_symbol() const { return *pointer<Name>(); }
  std::span<const Value> items() const { return {pointer<Value>(), size()}; }  // Of a list or set.
  const Tensor& as_tensor() const { return *pointer<Tensor>(); }
  const Table& as_table() const { return *pointer<Table>(); }  // Of a table or row.
  const Map& as_map() const { return *pointer<Map>(); }
  const BlockHead& as_block() const { return *pointer<BlockHead>(); }
  const Function& as_function() const { return *pointer<Function>(); }

  template <typename T>
  T* pointer() const {
    return reinterpret_cast<T*>(static_cast<std::uintptr_t>(bits_));  // NOLINT(performance-no-int-to-ptr)
  }
  constexpr std::uint32_t size() const { return static_cast<std::uint32_t>(meta_ >> 32); }
  // Levels of containers, 0 for anything else. An upper bound after slicing.
  constexpr std::uint32_t depth() const { return static_cast<std::uint16_t>(meta_ >> 16); }
  constexpr std::uint64_t flags() const { return meta_ & 0xff00; }
  constexpr bool has(Flag flag) const { return (meta_ & flag) != 0; }
  constexpr std::uint64_t bits() const { return bits_; }

  constexpr Value with(Flag flag) const { return {meta_ | flag, bits_}; }
  constexpr Value without(Flag flag) const { return {meta_ & ~std::uint64_t{flag}, bits_}; }
  constexpr Value retagged(Tag to) const {
    return {(meta_ & ~std::uint64_t{0xff}) | static_cast<std::uint64_t>(to), bits_};
  }

 private:
  friend struct SlotWords;

  struct Raw {};
  constexpr Value(Tag tag, std::uint64_t bits, Raw /*unused*/)
      : meta_(static_cast<std::uint64_t>(tag)), bits_(bits) {}
  constexpr Value(std::uint64_t meta, std::uint64_t bits) : meta_(meta), bits_(bits) {}

  std::uint64_t meta_ = 0;  // From the low end: tag (8 bits), flags (8), depth (16), size (32).
  std::uint64_t bits_ = 0;
};
static_assert(sizeof(Value) == 16);

// As `type_of` spells it.
std::string_view type_name(Value value);

}  // namespace wcl::core
