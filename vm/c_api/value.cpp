// WclValue and WclBlock: reading a document in place.
#include <cstring>
#include <type_traits>

#include "vm/c_api/boundary.h"

struct WclBlock {
  wcl::Block block;
};

namespace wcl::detail {
namespace {

static_assert(sizeof(Value) <= sizeof(WclValue) && std::is_trivially_copyable_v<Value>);
static_assert(static_cast<int>(Type::Missing) == WCL_TYPE_MISSING &&
              static_cast<int>(Type::List) == WCL_TYPE_LIST &&
              static_cast<int>(Type::Function) == WCL_TYPE_FUNCTION);

using Entries = std::vector<std::pair<std::string_view, Value>>;

WclText text_of(std::string_view text) { return {text.empty() ? "" : text.data(), text.size()}; }

template <typename T>
bool read(const WclValue& value, T* result) {
  return attempt([&] {
    *required(result, "result") = from_c(value).get<T>();
    return true;
  });
}

// These give something empty for a null block or an index past the end.
const Block& opened(const WclBlock* block) {
  static const Block none;
  return block ? block->block : none;
}

template <typename T>
const T& element(const std::vector<T>& elements, std::size_t index) {
  static const T none{};
  return index < elements.size() ? elements[index] : none;
}

const Entries& arguments_of(const WclBlock* block, std::size_t decorator) {
  return element(opened(block).decorators, decorator).arguments;
}

}  // namespace

WclValue to_c(const Value& value) noexcept {
  WclValue result{};
  std::memcpy(&result, &value, sizeof value);
  return result;
}

Value from_c(const WclValue& value) noexcept {
  Value result;
  std::memcpy(static_cast<void*>(&result), &value, sizeof result);
  return result;
}

extern "C" {

WCL_API WclType wcl_value_type(WclValue value) { return static_cast<WclType>(from_c(value).type()); }

WCL_API bool wcl_value_is_sensitive(WclValue value) { return from_c(value).is_sensitive(); }

WCL_API bool wcl_value_bool(WclValue value, bool* result) { return read(value, result); }

WCL_API bool wcl_value_int(WclValue value, int64_t* result) { return read(value, result); }

WCL_API bool wcl_value_float(WclValue value, double* result) { return read(value, result); }

WCL_API bool wcl_value_string(WclValue value, WclText* result) {
  return attempt([&] {
    *required(result, "result") = text_of(from_c(value).as_string());
    return true;
  });
}

WCL_API size_t wcl_value_size(WclValue value) {
  const Value view = from_c(value);
  return view.is_list() || view.is_map() ? view.size() : 0;
}

WCL_API WclValue wcl_value_at(WclValue value, size_t index) {
  const Value view = from_c(value);
  return to_c(view.is_map() && index < view.size() ? *Value::Iterator(view, index) : view[index]);
}

WCL_API WclValue wcl_value_get(WclValue map, const char* key) {
  return to_c(key ? from_c(map)[std::string_view(key)] : Value());
}

WCL_API WclText wcl_value_key(WclValue map, size_t index) {
  const Value view = from_c(map);
  return text_of(view.is_map() && index < view.size() ? Value::Iterator(view, index).key() : "");
}

WCL_API WclOutput* wcl_value_json(WclValue value) {
  return attempt([&] { return new WclOutput{from_c(value).to_json()}; });
}

WCL_API WclBlock* wcl_value_block(WclValue value) {
  return attempt([&] { return new WclBlock{from_c(value).as_block()}; });
}

WCL_API WclText wcl_block_kind(const WclBlock* block) { return text_of(opened(block).kind); }

WCL_API WclText wcl_block_id(const WclBlock* block) { return text_of(opened(block).id); }

WCL_API WclText wcl_block_file(const WclBlock* block) { return text_of(opened(block).file); }

WCL_API uint32_t wcl_block_line(const WclBlock* block) { return opened(block).line; }

WCL_API uint32_t wcl_block_column(const WclBlock* block) { return opened(block).column; }

WCL_API size_t wcl_block_attribute_count(const WclBlock* block) { return opened(block).attributes.size(); }

WCL_API WclText wcl_block_attribute_name(const WclBlock* block, size_t index) {
  return text_of(element(opened(block).attributes, index).first);
}

WCL_API WclValue wcl_block_attribute(const WclBlock* block, size_t index) {
  return to_c(element(opened(block).attributes, index).second);
}

WCL_API size_t wcl_block_child_count(const WclBlock* block) { return opened(block).children.size(); }

WCL_API WclValue wcl_block_child(const WclBlock* block, size_t index) {
  return to_c(element(opened(block).children, index));
}

WCL_API size_t wcl_block_decorator_count(const WclBlock* block) { return opened(block).decorators.size(); }

WCL_API WclText wcl_block_decorator_name(const WclBlock* block, size_t decorator) {
  return text_of(element(opened(block).decorators, decorator).name);
}

WCL_API size_t wcl_block_argument_count(const WclBlock* block, size_t decorator) {
  return arguments_of(block, decorator).size();
}

WCL_API WclText wcl_block_argument_name(const WclBlock* block, size_t decorator, size_t index) {
  return text_of(element(arguments_of(block, decorator), index).first);
}

WCL_API WclValue wcl_block_argument(const WclBlock* block, size_t decorator, size_t index) {
  return to_c(element(arguments_of(block, decorator), index).second);
}

WCL_API void wcl_block_free(WclBlock* block) { delete block; }

}  // extern "C"
}  // namespace wcl::detail
