// simdjson checks the text and finds its tokens. A string with no escape stays where it lies.
#include "runtime/formats/json_reader.h"

#include <simdjson.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/formats/data/readers.h"
#include "runtime/source/source.h"

namespace wcl::core {
namespace {

namespace ondemand = simdjson::ondemand;

static_assert(kPadding >= simdjson::SIMDJSON_PADDING);

// The first quote or backslash, which a string that simdjson has passed is sure to have.
const char* find_quote_or_escape(const char* at) {
  constexpr std::uint64_t kEachByte = 0x0101'0101'0101'0101;
  const auto zero_bytes = [](std::uint64_t word) { return (word - kEachByte) & ~word & (0x80 * kEachByte); };
  for (std::uint64_t word = 0;; at += sizeof word) {
    std::memcpy(&word, at, sizeof word);
    if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
    const std::uint64_t marks = zero_bytes(word ^ ('"' * kEachByte)) | zero_bytes(word ^ ('\\' * kEachByte));
    if (marks != 0) return at + std::countr_zero(marks) / 8;
  }
}

class JsonReader {
 public:
  JsonReader(std::string_view text, DataBuilder& builder)
      : text_(text), builder_(builder), budget_(builder.heap().budget()) {
    budget_.charge(index_bytes());
  }
  JsonReader(const JsonReader&) = delete;
  JsonReader& operator=(const JsonReader&) = delete;
  ~JsonReader() { budget_.refund(index_bytes()); }

  // The text holds an array or an object.
  void read() {
    ondemand::parser parser;
    ondemand::document document;
    check(parser.iterate(text_.data(), text_.size(), text_.size() + kPadding).get(document));
    ondemand::value root;
    check(document.get_value().get(root));
    read_value(root);
    if (document.current_location().error() != simdjson::OUT_OF_BOUNDS) refuse(simdjson::TAPE_ERROR);
  }

 private:
  // At worst, simdjson notes an offset for each byte.
  std::uint64_t index_bytes() const { return text_.size() * sizeof(std::uint32_t); }
  std::size_t offset_of(const char* at) const { return static_cast<std::size_t>(at - text_.data()); }

  [[gnu::always_inline]] void check(simdjson::error_code error) const {
    if (error != simdjson::SUCCESS) [[unlikely]]
      refuse(error);
  }

  [[noreturn, gnu::cold]] void refuse(simdjson::error_code error) const {
    if (error == simdjson::MEMALLOC || error == simdjson::CAPACITY)
      fail(Code::E057, "the system is out of memory");
    throw find_json_fault(text_).value_or(
        Fault{Code::E001, "the JSON is malformed", simdjson::error_message(error)});
  }

  [[gnu::always_inline]] void read_value(ondemand::value& value) {
    const char* const token = value.raw_json_token().data();
    if (*token == '{') return read_object(value, offset_of(token));
    if (*token == '[') return read_array(value, offset_of(token));
    builder_.add_scalar(*token == '"' ? read_string(value, token + 1) : read_word(value, *token),
                        offset_of(token));
  }

  void read_array(ondemand::value& value, std::size_t offset) {
    builder_.begin_list(offset);
    ondemand::array array;
    check(value.get_array().get(array));
    for (auto result : array) {
      check(result.error());
      ondemand::value element = result.value_unsafe();
      read_value(element);
    }
    builder_.end_list();
  }

  void read_object(ondemand::value& value, std::size_t offset) {
    builder_.begin_map(offset);
    ondemand::object object;
    check(value.get_object().get(object));
    for (auto result : object) {
      check(result.error());
      ondemand::field field = result.value_unsafe();
      const char* const begin = field.key().raw();
      const char* const end = find_quote_or_escape(begin);
      builder_.key(*end == '"' ? std::string_view(begin, end) : keep(field.unescaped_key()),
                   offset_of(begin - 1));
      read_value(field.value());
    }
    builder_.end_map();
  }

  std::string_view keep(simdjson::simdjson_result<std::string_view> unescaped) {
    check(unescaped.error());
    return builder_.heap().text(unescaped.value_unsafe());
  }

  [[gnu::always_inline]] Value read_string(ondemand::value& value, const char* begin) {
    const char* const end = find_quote_or_escape(begin);
    if (*end != '"') return Value::string(keep(value.get_string()));
    check(value.get_raw_json_string().error());
    return Value::string({begin, end});
  }

  [[gnu::always_inline]] Value read_word(ondemand::value& value, char first) {
    if (first == 't' || first == 'f') {
      check(value.get_bool().error());
      return Value::boolean(first == 't');
    }
    if (first == 'n') {
      bool is_null = false;
      if (value.is_null().get(is_null) != simdjson::SUCCESS || !is_null) refuse(simdjson::N_ATOM_ERROR);
      return {};
    }
    if (first != '-' && (first < '0' || first > '9')) refuse(simdjson::TAPE_ERROR);
    ondemand::number number;
    check(value.get_number().get(number));
    if (number.is_uint64()) refuse(simdjson::NUMBER_OUT_OF_RANGE);
    return number.is_int64() ? Value::integer(number.get_int64()) : Value::floating(number.get_double());
  }

  std::string_view text_;
  DataBuilder& builder_;
  Budget& budget_;
};

Value parse_without_tables(Heap& heap, std::string_view text) {
  DataBuilder builder(heap, {});
  parse_json(text, builder);
  return builder.take().value;
}

}  // namespace

bool is_utf8(std::string_view bytes) {
  // simdjson first asks the processor what it can do, which in a virtual machine takes longer than a short
  // text.
  constexpr std::size_t kShort = 4096;
  const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
  return (bytes.size() <= kShort && std::ranges::all_of(bytes, is_ascii)) ||
         simdjson::validate_utf8(bytes.data(), bytes.size());
}

void parse_json(std::string_view text, DataBuilder& builder) {
  const std::size_t start = std::min(text.find_first_not_of(" \t\r\n"), text.size());
  const std::string_view rest = text.substr(start);
  if (rest.starts_with('{') || rest.starts_with('[')) return JsonReader(text, builder).read();
  // simdjson has other calls for a scalar that stands alone, so it is read as the element of an array.
  if (std::optional<Fault> fault = find_json_fault(text)) throw std::move(*fault);
  Heap& heap = builder.heap();
  builder.add_scalar(
      parse_without_tables(heap, copy_as_file_text(heap, fmt::format("[{}]", rest))).items()[0], start);
}

Value read_json(Heap& heap, std::string_view json) {
  const std::string_view text = copy_as_file_text(heap, json);
  try {
    return parse_without_tables(heap, text);
  } catch (Fault& fault) {
    if (!fault.is_fatal()) put_place_in_message(fault, text);
    throw;
  }
}

Value read_json(Heap& heap, const SourceFile& file) {
  try {
    return parse_without_tables(heap, file.text);
  } catch (Fault& fault) {
    if (!fault.is_fatal()) fault.file = &file;
    throw;
  }
}

}  // namespace wcl::core
