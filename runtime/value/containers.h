// What a value can point at, and two views that read any list-like or map-like value.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/memory/buckets.h"
#include "runtime/value/value.h"

namespace wcl::core {

class CellSource;
struct Schema;
struct SourceFile;

inline constexpr std::uint32_t kNone = UINT32_MAX;

// The keys of maps, rows and blocks, in order, shared among those that have the same.
struct Shape {
  const std::string_view* keys = nullptr;
  // Where each key's value stands among a block's slots. Null means at the key's own number.
  const std::uint32_t* positions = nullptr;
  // Finds a key's number. It is empty if there are so few keys that a scan is faster.
  Buckets<NumberBucket> buckets{};
  std::uint32_t size = 0;

  // The key's number, or kNone.
  std::uint32_t find(std::string_view key) const;
};

// Its values follow it. The size is the value's, which may be less than the shape's once `merge` has
// appended.
struct alignas(Value) Map {
  const Shape* shape;

  const Value* values() const { return reinterpret_cast<const Value*>(this + 1); }
  Value* values() { return reinterpret_cast<Value*>(this + 1); }
};

struct Tensor {
  Value data;    // A flat list.
  Value shape;   // A list of ints.
  Value nested;  // Lists of slices of `data`, as they are printed.
};

// A column is cut into pages, so that it grows without being copied.
inline constexpr std::uint32_t kPageBits = 10;
inline constexpr std::uint32_t kPageRows = 1U << kPageBits;

enum class ColumnKind : std::uint8_t {
  Values,      // Any values.
  Text,        // Strings that lie in a CSV file.
  Dictionary,  // The same, as codes for few distinct strings.
  Int,
  Float,
  Bool,
};

// The storage of a column. Read it through `Table::cell`, or through `ColumnView` in columns.h.
struct Column {
  const Value* const* value_pages = nullptr;  // Set for `Values`, and for no other kind.
  // The other kinds have an array with one element a row. Text that was not kept has none.
  const void* cells = nullptr;
  const Value* dictionary = nullptr;
  std::uint32_t dictionary_size = 0;
  std::uint32_t position = 0;  // For text: which cell of the file's rows it is.
  ColumnKind kind = ColumnKind::Values;
  bool is_sensitive = false;

  bool is_text() const { return kind == ColumnKind::Text || kind == ColumnKind::Dictionary; }
};

struct Table {
  const Shape* shape = nullptr;
  const Column* columns = nullptr;
  std::uint32_t rows = 0;
  // Where each row starts in `file`, for diagnostics. Null if the rows were computed.
  const std::uint32_t* const* offset_pages = nullptr;
  const SourceFile* file = nullptr;
  // For text columns: the file's text, and what finds cells in it.
  const char* text = nullptr;
  const CellSource* source = nullptr;
  // For a CSV file: its separator, and its decimal mark if one was given.
  char separator = 0;
  char decimal = 0;
  // The columns' types and rules, and the scope of their decorators' arguments.
  const Schema* schema = nullptr;
  void* scope = nullptr;

  Value cell(std::uint32_t row, std::uint32_t column) const {
    const Column& from = columns[column];
    if (from.value_pages) return from.value_pages[row >> kPageBits][row % kPageRows];
    if (from.dictionary) return from.dictionary[static_cast<const std::uint32_t*>(from.cells)[row]];
    return packed_cell(row, column);
  }
  // The part of `cell` that is not inlined.
  Value packed_cell(std::uint32_t row, std::uint32_t column) const;
  std::uint32_t offset_of(std::uint32_t row) const { return offset_pages[row >> kPageBits][row % kPageRows]; }
};

// What everything outside the VM knows of a block.
struct alignas(Value) BlockHead {
  // The body as it is printed. Null until the VM has evaluated it.
  const Shape* shape = nullptr;
  const Value* values = nullptr;
  const char* id_text = nullptr;
  std::uint32_t id_size = 0;  // 0 if it has no ID.
  std::uint32_t state = 0;    // The VM's.

  std::string_view id() const { return {id_text, id_size}; }
  // While a run is on several threads, one may ask this as another seals. If it is true, `shape` and `values`
  // may be read, and stay as they are.
  bool is_sealed() const {
    return std::atomic_ref(const_cast<const Shape*&>(shape)).load(std::memory_order_acquire) != nullptr;
  }
  void seal(const Shape* keys, const Value* slots) {
    values = slots;
    std::atomic_ref(shape).store(keys, std::memory_order_release);
  }
};

struct alignas(Value) Function {
  enum class Kind : std::uint8_t { Lambda, Builtin, Host };

  Kind kind = Kind::Lambda;
  std::uint32_t number = 0;  // Of the builtin or host function; for a lambda, how many values it captured.
  const void* lambda = nullptr;
  void* scope = nullptr;

  const Value* captures() const { return reinterpret_cast<const Value*>(this + 1); }
};

// The elements of a list, set, tensor or table.
class Sequence {
 public:
  explicit Sequence(Value value) : value_(value.is(Tag::Tensor) ? value.as_tensor().data : value) {}

  std::uint32_t size() const { return value_.size(); }
  Value operator[](std::uint32_t index) const {
    if (!value_.is(Tag::Table)) return value_.pointer<const Value>()[index];
    return {Tag::Row, &value_.as_table(), index, value_.depth() - 1, value_.flags() & Value::kInherited};
  }

  struct Iterator {
    const Sequence* sequence;
    std::uint32_t index;

    Value operator*() const { return (*sequence)[index]; }
    void operator++() { ++index; }
    bool operator==(const Iterator&) const = default;
  };
  Iterator begin() const { return {this, 0}; }
  Iterator end() const { return {this, size()}; }

 private:
  Value value_;
};

// The entries of a map, a row, or a block whose body has been evaluated.
class Fields {
 public:
  explicit Fields(Value value) {
    if (value.is(Tag::Map)) {
      shape_ = value.as_map().shape;
      values_ = value.as_map().values();
      size_ = value.size();
    } else if (value.is(Tag::Row)) {
      table_ = &value.as_table();
      row_ = value.size();
      shape_ = table_->shape;
      size_ = shape_->size;
    } else {
      shape_ = value.as_block().shape;
      values_ = value.as_block().values;
      size_ = shape_->size;
    }
  }

  std::uint32_t size() const { return size_; }
  const Shape& shape() const { return *shape_; }
  std::string_view key(std::uint32_t index) const { return shape_->keys[index]; }
  Value value(std::uint32_t index) const {
    if (table_) return table_->cell(row_, index);
    return values_[shape_->positions ? shape_->positions[index] : index];
  }
  bool is_sensitive(std::uint32_t index) const {
    return table_ ? table_->columns[index].is_sensitive : value(index).has(Value::kSensitive);
  }
  // Empty unless the values lie side by side.
  std::span<const Value> adjacent_values() const {
    return {values_, table_ || shape_->positions ? 0 : size_};
  }
  // Tag::Empty if the key is absent.
  Value find(std::string_view wanted) const {
    const std::uint32_t index = shape_->find(wanted);
    return index < size_ ? value(index) : Value(Tag::Empty);
  }

 private:
  const Shape* shape_;
  const Value* values_ = nullptr;
  const Table* table_ = nullptr;
  std::uint32_t row_ = 0;
  std::uint32_t size_;
};

}  // namespace wcl::core
