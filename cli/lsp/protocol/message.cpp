#include "cli/lsp/protocol/message.h"

#include <absl/strings/numbers.h>
#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::lsp {
namespace {

constexpr std::size_t kEscapeSize = 6;

unsigned escaped_unit(std::string_view text) {
  unsigned unit = 0;
  if (text.size() >= kEscapeSize && text.starts_with("\\u"))
    std::from_chars(text.data() + 2, text.data() + kEscapeSize, unit, 16);
  return unit;
}

// An editor's buffer may hold half a surrogate pair, or bytes that are not UTF-8. Refusing such an edit would
// leave the two sides with different texts, so each is replaced by a character of the same width.
std::string with_valid_characters(std::string_view json) {
  std::string result;
  while (!json.empty()) {
    const unsigned unit = escaped_unit(json);
    utf8proc_int32_t code_point = 0;
    auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(json.data()),
                                 static_cast<utf8proc_ssize_t>(json.size()), &code_point);
    std::string_view replacement;
    if (size <= 0) {
      size = 1;
      replacement = "?";
    } else if ((unit & 0xFC00) == 0xD800 && (escaped_unit(json.substr(kEscapeSize)) & 0xFC00) == 0xDC00) {
      size = 2 * kEscapeSize;
    } else if ((unit & 0xF800) == 0xD800) {
      size = kEscapeSize;
      replacement = "\\uFFFD";
    } else if (json.starts_with("\\\\")) {
      size = 2;
    }
    result += replacement.empty() ? json.substr(0, static_cast<std::size_t>(size)) : replacement;
    json.remove_prefix(static_cast<std::size_t>(size));
  }
  return result;
}

// JSON has numbers of any size. An integer that needs more than 64 bits becomes a float, and a number that no
// float can hold becomes null, as it does in JavaScript.
std::string with_readable_numbers(std::string_view json) {
  std::string result;
  bool is_quoted = false;
  while (!json.empty()) {
    const bool is_number = !is_quoted && (json[0] == '-' || (json[0] >= '0' && json[0] <= '9'));
    is_quoted ^= json[0] == '"';
    const std::string_view part = json.substr(0, is_number         ? json.find_first_not_of("+-.0123456789eE")
                                                 : json[0] == '\\' ? 2
                                                                   : 1);
    json.remove_prefix(part.size());
    std::int64_t whole = 0;
    double number = 0;
    if (!is_number || absl::SimpleAtoi({part.data(), part.size()}, &whole) ||
        !absl::SimpleAtod({part.data(), part.size()}, &number)) {
      result += part;
    } else {
      result += std::isfinite(number) ? fmt::format("{:.17e}", number) : "null";
    }
  }
  return result;
}

core::Value parse(core::Heap& heap, std::string_view json) {
  try {
    if (core::is_utf8(json)) return core::read_json(heap, json);
  } catch (
      const core::Fault&) {  // If neither characters nor numbers are the cause, it is thrown again below.
  }
  return core::read_json(heap, with_readable_numbers(with_valid_characters(json)));
}

std::string to_json(const Data& data) {
  core::Budget budget{core::Limits()};
  core::Heap heap(budget);
  return detail::compact_json(detail::Access::make(heap, data));
}

}  // namespace

struct Message::Memory {
  core::Budget budget{core::Limits()};
  core::Heap heap{budget};
  detail::Origin origin;
};

Message::Message(std::string_view body) : memory_(std::make_unique<Memory>()) {
  try {
    memory_->origin.root = parse(memory_->heap, body);
    root_ = detail::Access::view(memory_->origin);
    classify();
  } catch (const core::Fault& fault) {
    refusal_ = {ErrorCode::ParseError, fault.message};
  }
}

Message::Message(Message&&) noexcept = default;
Message& Message::operator=(Message&&) noexcept = default;
Message::~Message() = default;

void Message::classify() {
  const Value id = root_["id"];
  const std::string spelled = spell_id(id);
  if (!spelled.empty()) id_ = spelled;
  if (!root_.is_map()) {
    refusal_.message = "a message is one JSON object";
  } else if (!root_["method"].exists() && (root_["result"].exists() || root_["error"].exists())) {
    type_ = Type::Response;
  } else if (root_["jsonrpc"].get_if<std::string_view>() != "2.0") {
    refusal_.message = "`jsonrpc` is not \"2.0\"";
  } else if (root_["method"].type() != wcl::Type::String) {
    refusal_.message = "`method` is not a string";
  } else if (id.exists() && spelled.empty()) {
    refusal_.message = "`id` is neither a number nor a string";
  } else {
    method_ = root_["method"].as_string();
    type_ = id.exists() ? Type::Request : Type::Notification;
  }
}

std::string spell_id(const Value& id) {
  return id.type() == Type::Int || id.type() == Type::Float || id.type() == Type::String ? id.to_json() : "";
}

std::string response(std::string_view id, const Data& result) {
  return fmt::format(R"({{"jsonrpc":"2.0","id":{},"result":{}}})", id, to_json(result));
}

std::string response(std::string_view id, const Refusal& refusal) {
  const Data error =
      Data::map({{"code", static_cast<int>(refusal.code)}, {"message", core::scrub(refusal.message, {})}});
  return fmt::format(R"({{"jsonrpc":"2.0","id":{},"error":{}}})", id, to_json(error));
}

std::string notification(std::string_view method, const Data& params) {
  return fmt::format(R"({{"jsonrpc":"2.0","method":"{}","params":{}}})", method, to_json(params));
}

std::string request(std::uint64_t id, std::string_view method, const Data& params) {
  return fmt::format(R"({{"jsonrpc":"2.0","id":{},"method":"{}","params":{}}})", id, method, to_json(params));
}

}  // namespace wcl::lsp
