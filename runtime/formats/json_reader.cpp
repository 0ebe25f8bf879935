#include "runtime/formats/json_reader.h"

#include <simdjson.h>

#include <algorithm>
#include <charconv>
#include <string>

#include "runtime/fault/fault.h"
#include "runtime/source/source.h"

namespace wcl::core {
namespace {

namespace dom = simdjson::dom;
namespace ondemand = simdjson::ondemand;

// simdjson's padded copy, index, tape and strings, for each byte of text.
constexpr std::uint64_t kParserBytes = 15;

[[noreturn]] void refuse_integer(std::string_view digits) {
  throw Fault{Code::E058, fmt::format("the integer {} does not fit 64 signed bits", digits.substr(0, 60)),
              "write it as a string"};
}

// The tree parser does not say where it failed, so the streaming one walks up to the place.
bool is_well_formed(simdjson::simdjson_result<ondemand::value> value, std::uint32_t depth) {
  ondemand::json_type type{};
  if (depth > kMaxNesting || value.type().get(type)) return false;
  switch (type) {
    case ondemand::json_type::array:
      for (auto element : value.get_array()) {
        if (!is_well_formed(element, depth + 1)) return false;
      }
      return true;
    case ondemand::json_type::object:
      for (auto field : value.get_object()) {
        if (field.unescaped_key().error() || !is_well_formed(field.value(), depth + 1)) return false;
      }
      return true;
    case ondemand::json_type::number: {
      std::string_view token = value.raw_json_token().value_unsafe();
      token = token.substr(0, token.find_first_of(" \t\r\n"));
      if (value.get_double().error()) {
        double real = 0;
        const auto read = std::from_chars(token.data(), token.data() + token.size(), real);
        if (read.ec != std::errc::result_out_of_range || read.ptr != token.data() + token.size())
          return false;
        throw Fault{Code::E058, fmt::format("the number {:.60} does not fit a float", token),
                    "write it as a string"};
      }
      constexpr std::size_t kSafeDigits = 18;
      std::int64_t number = 0;
      if (token.size() > kSafeDigits && token.find_first_of(".eE") == std::string_view::npos &&
          std::from_chars(token.data(), token.data() + token.size(), number).ec != std::errc()) {
        refuse_integer(token);
      }
      return true;
    }
    case ondemand::json_type::string: return !value.get_string().error();
    case ondemand::json_type::boolean: return !value.get_bool().error();
    default: return value.raw_json_token().value_unsafe().starts_with("null");
  }
}

[[noreturn]] void refuse_text(const simdjson::padded_string& json, simdjson::error_code error) {
  if (error == simdjson::MEMALLOC || error == simdjson::CAPACITY)
    fail(Code::E057, "the system is out of memory");
  if (error == simdjson::DEPTH_ERROR)
    fail(Code::E005, "the JSON nests more than {} levels deep", kMaxNesting);
  ondemand::parser parser;
  ondemand::document document;
  const char* place = nullptr;
  std::string where;
  if (!parser.iterate(json).get(document)) {
    is_well_formed(document.get_value(), 0);
    if (!document.current_location().get(place)) {
      const Position position = position_of(json, static_cast<std::size_t>(place - json.data()));
      where = fmt::format(" near line {}, column {}", position.line, position.column);
    }
  }
  const bool is_structural = error == simdjson::TAPE_ERROR;
  throw Fault{Code::E001, fmt::format("the JSON is malformed{}", where),
              is_structural ? "look for a missing or extra comma, quote or bracket; JSON has no comments"
                            : simdjson::error_message(error)};
}

class Converter {
 public:
  explicit Converter(Heap& heap)
      : heap_(heap), values_(&heap.budget()), keys_(&heap.budget()), shapes_(&heap.budget()) {}

  Value convert(dom::element element, std::size_t depth) {
    heap_.tick();
    switch (element.type()) {
      case dom::element_type::ARRAY: return convert_array(element.get_array().value_unsafe(), depth);
      case dom::element_type::OBJECT: return convert_object(element.get_object().value_unsafe(), depth);
      case dom::element_type::STRING: return make_string(heap_, element.get_string().value_unsafe());
      case dom::element_type::INT64: return Value::integer(element.get_int64().value_unsafe());
      case dom::element_type::UINT64: refuse_integer(std::to_string(element.get_uint64().value_unsafe()));
      case dom::element_type::DOUBLE: return Value::floating(element.get_double().value_unsafe());
      case dom::element_type::BOOL: return Value::boolean(element.get_bool().value_unsafe());
      default: return {};
    }
  }

 private:
  Value convert_array(dom::array array, std::size_t depth) {
    const std::size_t first = values_.size();
    for (const dom::element element : array) values_.push_back(convert(element, depth + 1));
    const Value list = make_list(heap_, std::span(values_).subspan(first));
    values_.resize(first);
    return list;
  }

  Value convert_object(dom::object object, std::size_t depth) {
    const std::size_t first = values_.size();
    const std::size_t first_key = keys_.size();
    for (const dom::key_value_pair field : object) {
      values_.push_back(convert(field.value, depth + 1));
      keys_.push_back(field.key);
    }
    const Shape* shape = shape_for(std::span(keys_).subspan(first_key), depth);
    const Value map = make_map(heap_, shape, std::span(values_).subspan(first));
    values_.resize(first);
    keys_.resize(first_key);
    return map;
  }

  // Neighbours mostly have the same keys, so each depth remembers its last shape.
  const Shape* shape_for(std::span<std::string_view> keys, std::size_t depth) {
    if (shapes_.size() <= depth) shapes_.resize(depth + 1);
    const Shape*& last = shapes_[depth];
    if (last && std::ranges::equal(keys, std::span(last->keys, last->size))) return last;
    for (std::string_view& key : keys) key = heap_.text(key);
    std::uint32_t repeated = kNone;
    last = make_shape(heap_, heap_.copy(keys), &repeated);
    if (repeated != kNone) fail(Code::E031, "a JSON object has the key `{}` twice", keys[repeated]);
    return last;
  }

  Heap& heap_;
  Vector<Value> values_;
  Vector<std::string_view> keys_;
  Vector<const Shape*> shapes_;
};

}  // namespace

bool is_utf8(std::string_view bytes) {
  // simdjson first asks the processor what it can do, which in a virtual machine takes longer than a short
  // text.
  constexpr std::size_t kShort = 4096;
  const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
  return (bytes.size() <= kShort && std::ranges::all_of(bytes, is_ascii)) ||
         simdjson::validate_utf8(bytes.data(), bytes.size());
}

Value read_json(Heap& heap, std::string_view json) {
  heap.budget().require(json.size(), kParserBytes);
  const simdjson::padded_string padded(json);
  dom::parser parser;
  dom::element root;
  if (const simdjson::error_code error = parser.parse(padded).get(root)) refuse_text(padded, error);
  return Converter(heap).convert(root, 0);
}

}  // namespace wcl::core
