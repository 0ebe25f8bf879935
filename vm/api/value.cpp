// Views of values, and the paths that name them.
#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/fault/suggest.h"
#include "vm/api/access.h"
#include "vm/api/path.h"

namespace wcl {
namespace {

using core::Tag;
using detail::Access;

// The payload of a missing value: the step that failed. The key is copied, since it may have been a
// temporary.
struct FailedStep {
  enum class Kind : std::uint8_t { None, Key, CutKey, Index };

  Kind kind = Kind::None;
  std::uint8_t size = 0;
  char bytes[30] = {};

  std::string_view key() const { return {bytes, size}; }
};

Type type_of(core::Value value) {
  switch (value.tag()) {
    case Tag::Null: return Type::Null;
    case Tag::Bool: return Type::Bool;
    case Tag::Int: return Type::Int;
    case Tag::Float: return Type::Float;
    case Tag::String: return Type::String;
    case Tag::Identifier: return Type::Identifier;
    case Tag::Symbol: return Type::Symbol;
    case Tag::List:
    case Tag::Set: return Type::List;
    case Tag::Table: return Type::Table;
    case Tag::Map:
    case Tag::Row: return Type::Map;
    case Tag::Block: return Type::Block;
    case Tag::Function: return Type::Function;
    default: return Type::Null;
  }
}

std::string_view with_article(Type type) {
  constexpr std::string_view kNames[] = {"nothing",  "null",          "a bool",    "an int", "a float",
                                         "a string", "an identifier", "a symbol",  "a list", "a table",
                                         "a map",    "a block",       "a function"};
  return kNames[static_cast<std::size_t>(type)];
}

// How many bits of a trail a step into a container of this size takes.
unsigned step_bits(std::size_t size) { return static_cast<unsigned>(std::bit_width(size - 1)); }

// Why a step from `parent` found nothing.
std::string explain(const Value& parent, const FailedStep& step) {
  const bool is_index = step.kind == FailedStep::Kind::Index;
  if (is_index ? !parent.is_list() : !parent.is_map()) {
    return fmt::format("it would be within {}", with_article(parent.type()));
  }
  if (is_index) return fmt::format("the list's size is {}", parent.size());
  if (parent.is_sensitive()) return "";
  core::Suggestion suggestion(step.key());
  for (const auto entry : parent.entries()) suggestion.consider(entry.first);
  return suggestion.note();
}

}  // namespace

TypeError::~TypeError() = default;

core::Value Access::raw(const Value& value) {
  core::Value raw;
  std::memcpy(static_cast<void*>(&raw), value.payload_, sizeof raw);
  return raw;
}

void Access::assign(Value& view, core::Value value) {
  view.is_sensitive_ |= value.has(core::Value::kSensitive);
  if (value.is(Tag::Tensor)) value = value.as_tensor().nested;
  view.type_ = type_of(value);
  std::memcpy(view.payload_, &value, sizeof value);
}

Value Access::view(const Origin& origin) {
  Value view;
  view.origin_ = &origin;
  if (origin.failure.empty()) assign(view, origin.root);
  return view;
}

Value Access::view_within(const Value& owner, core::Value value) {
  Value view = owner;
  view.is_trail_cut_ = true;
  assign(view, value);
  return view;
}

Value Access::absent(const Value& parent, std::string_view key, std::optional<std::size_t> index) {
  if (!parent.exists()) return parent;
  FailedStep step;
  if (index) {
    step.kind = FailedStep::Kind::Index;
    std::memcpy(step.bytes, &*index, sizeof *index);
  } else {
    std::size_t size = std::min(key.size(), sizeof step.bytes);
    while (size > 0 && size < key.size() && (key[size] & 0xC0) == 0x80) --size;
    step.kind = size < key.size() ? FailedStep::Kind::CutKey : FailedStep::Kind::Key;
    step.size = static_cast<std::uint8_t>(key.copy(step.bytes, size));
  }
  Value missing = parent;
  missing.type_ = Type::Missing;
  static_assert(sizeof step == sizeof missing.payload_);
  std::memcpy(missing.payload_, &step, sizeof step);
  return missing;
}

Value Access::retrace(const Value& value, std::string& path) {
  Value at = view(*value.origin_);
  path = value.origin_->label;
  std::uint64_t trail = value.trail_;
  for (unsigned step = 0; step < value.trail_steps_; ++step) {
    const unsigned bits = step_bits(at.size());
    const auto index = static_cast<std::size_t>(trail & ((std::uint64_t{1} << bits) - 1));
    trail >>= bits;
    if (at.is_map()) {
      core::append_key(path, at.key(index));
    } else if (step == 0 && value.origin_->is_arguments) {
      path = fmt::format("argument {}", index + 1);
    } else {
      core::append_index(path, index);
    }
    at = at.child(index);
  }
  if (value.is_trail_cut_) path += "...";
  return at;
}

Value Value::child(std::size_t index) const noexcept {
  const core::Value raw = Access::raw(*this);
  const auto number = static_cast<std::uint32_t>(index);
  Value result = *this;
  std::size_t count = 0;
  if (is_list()) {
    count = raw.size();
    Access::assign(result, core::Sequence(raw)[number]);
  } else {
    const core::Fields fields(raw);
    count = fields.size();
    result.is_sensitive_ |= fields.is_sensitive(number);
    Access::assign(result, fields.value(number));
  }
  const unsigned bits = trail_bits_ + step_bits(count);
  result.is_trail_cut_ |= bits >= 64;
  if (!result.is_trail_cut_) {
    result.trail_ |= std::uint64_t{number} << trail_bits_;
    result.trail_bits_ = static_cast<std::uint8_t>(bits);
    ++result.trail_steps_;
  }
  return result;
}

std::string_view Value::key(std::size_t index) const noexcept {
  return is_map() ? core::Fields(Access::raw(*this)).key(static_cast<std::uint32_t>(index)) : "";
}

Value Value::operator[](std::string_view key) const noexcept {
  if (is_map()) {
    const core::Fields fields(Access::raw(*this));
    if (const std::uint32_t index = fields.shape().find(key); index < fields.size()) return child(index);
  }
  return Access::absent(*this, key, std::nullopt);
}

Value Value::operator[](std::size_t index) const noexcept {
  if (is_list() && index < Access::raw(*this).size()) return child(index);
  return Access::absent(*this, {}, index);
}

bool Value::as_bool() const {
  if (type_ != Type::Bool) reject("a bool");
  return Access::raw(*this).as_bool();
}

std::int64_t Value::as_int() const {
  if (type_ != Type::Int) reject("an int");
  return Access::raw(*this).as_int();
}

double Value::as_float() const {
  if (type_ != Type::Float && type_ != Type::Int) reject("a number");
  return Access::raw(*this).as_number();
}

std::string_view Value::as_string() const {
  if (type_ == Type::Symbol) return Access::raw(*this).as_symbol().symbol_output;
  if (type_ != Type::String && type_ != Type::Identifier) reject("a string");
  return Access::raw(*this).text();
}

std::vector<std::string_view> Value::columns() const {
  if (type_ != Type::Table) reject("a table");
  const core::Shape& shape = *Access::raw(*this).as_table().shape;
  return {shape.keys, shape.keys + shape.size};
}

std::size_t Value::size() const {
  if (is_list()) return Access::raw(*this).size();
  if (!is_map()) reject("a list or a map");
  return core::Fields(Access::raw(*this)).size();
}

std::string Value::to_json() const {
  if (!exists() || Access::raw(*this).has(core::Value::kHoldsFunction)) reject("a value that JSON can hold");
  try {
    return detail::compact_json(Access::raw(*this), origin_->max_output);
  } catch (const core::Fault& fault) {
    const std::string place = path();
    throw TypeError(place.empty() ? fault.message : place + ": " + fault.message);
  }
}

std::string Value::path() const {
  std::string path;
  if (!origin_) return path;
  Access::retrace(*this, path);
  if (exists()) return path;
  const auto step = std::bit_cast<FailedStep>(payload_);
  if (step.kind == FailedStep::Kind::Index) {
    std::size_t index = 0;
    std::memcpy(&index, step.bytes, sizeof index);
    core::append_index(path, index);
  } else if (step.kind != FailedStep::Kind::None) {
    core::append_key(path, step.key());
    if (step.kind == FailedStep::Kind::CutKey) path += "...";
  }
  return path;
}

void Value::reject(std::string_view wanted) const {
  if (!origin_) throw TypeError(fmt::format("expected {}, found nothing", wanted));
  if (!origin_->failure.empty())
    throw TypeError(fmt::format("the document has errors: {}", origin_->failure));
  const std::string place = path();
  std::string message =
      fmt::format("{}: expected {}, found {}", place.empty() ? "." : place, wanted, with_article(type_));
  if (!exists() && !is_trail_cut_) {
    std::string parent_path;
    const std::string reason =
        explain(Access::retrace(*this, parent_path), std::bit_cast<FailedStep>(payload_));
    if (!reason.empty()) message += "; " + reason;
  }
  throw TypeError(message);
}

}  // namespace wcl
