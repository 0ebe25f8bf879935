#include "cli/io/wcl_writer.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <charconv>
#include <cstring>

#include "runtime/formats/output_scalars.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using core::Fields;
using core::Tag;

// A list of scalars stays on one line if `wcl fmt` would leave it there.
constexpr std::size_t kLineBytes = 100;
constexpr std::size_t kPieceBytes = std::size_t{64} << 10;

// Words that mean something at the start of an item, and kinds that are not plain data.
constexpr std::string_view kReserved[] = {
    "assert",     "declare", "decorator_schema", "else",  "export", "false",  "fn",
    "for",        "if",      "import",           "in",    "inject", "let",    "macro",
    "none",       "null",    "partial",          "query", "ref",    "remove", "schema",
    "self",       "set",     "symbol_set",       "table", "true",   "update", "validate",
    "validation", "when"};
static_assert(std::ranges::is_sorted(kReserved));

bool is_word_byte(unsigned char byte) { return absl::ascii_isalnum(byte) || byte == '_'; }

bool is_plain_word(std::string_view text) {
  return !text.empty() && !absl::ascii_isdigit(static_cast<unsigned char>(text[0])) &&
         std::ranges::all_of(text, is_word_byte) && !std::ranges::binary_search(kReserved, text);
}

// Words joined by single hyphens.
bool is_identifier(std::string_view text) {
  const auto is_allowed = [](unsigned char byte) { return byte == '-' || is_word_byte(byte); };
  return is_plain_word(text.substr(0, text.find('-'))) && std::ranges::all_of(text, is_allowed) &&
         !text.ends_with('-') && text.find("--") == std::string_view::npos;
}

bool is_block(core::Value value, std::string_view kind, std::string_view id) {
  return value.is(Tag::Block) && value.as_block().id() == id && core::Evaluation::kind_of(value) == kind;
}

// The blocks that print as `value` under the key `kind`, or none if no such blocks would.
std::vector<core::Value> blocks_behind(std::string_view kind, core::Value value) {
  if (!value.has(core::Value::kHoldsBlock)) return {};
  if (is_block(value, kind, "")) return {value};
  std::vector<core::Value> blocks;
  if (value.is(Tag::Map)) {
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      if (fields.key(i).empty() || !is_block(fields.value(i), kind, fields.key(i))) return {};
      blocks.push_back(fields.value(i));
    }
  } else if (value.is(Tag::List) && value.size() > 1) {
    for (const core::Value element : value.items()) {
      if (!is_block(element, kind, "")) return {};
      blocks.push_back(element);
    }
  }
  return blocks;
}

}  // namespace

void append_scalar(std::string& text, core::Value value) {
  if (value.is(Tag::Int)) {
    char digits[24];
    text.append(digits, std::to_chars(digits, std::end(digits), value.as_int()).ptr);
  } else if (value.is(Tag::Float)) {
    text += detail::compact_json(value);
  } else if (value.is(Tag::Bool)) {
    text += value.as_bool() ? "true" : "false";
  } else {
    text += "null";
  }
}

void WclWriter::start_line(unsigned depth) { text_.append(std::size_t{2} * depth, ' '); }

void WclWriter::end_line() {
  text_ += '\n';
  is_line_cut_ = false;
  if (text_.size() >= kPieceBytes) flush();
}

void WclWriter::flush() {
  sink_(text_);
  text_.clear();
}

void WclWriter::write_item(core::Value value) {
  if (!value.is(Tag::Block)) {
    write_expression(value, 0);
    return end_line();
  }
  const std::string_view kind = core::Evaluation::kind_of(value);
  if (kind.empty()) return write_body(value);
  write_block(kind, value.as_block().id(), value, 0);
}

void WclWriter::write_body(core::Value body, unsigned depth) {
  const Fields fields(body);
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    const std::string_view key = fields.key(i);
    const core::Value value = fields.value(i);
    if (const std::vector<core::Value> blocks = blocks_behind(key, value); !blocks.empty()) {
      for (const core::Value block : blocks) write_block(key, block.as_block().id(), block, depth);
    } else if (body.is_map() && value.is_map() && Fields(value).size() > 0 && is_plain_word(key) &&
               key[0] != '_') {
      write_block(key, "", value, depth);
    } else {
      start_line(depth);
      write_key(key);
      write_expression(value, depth);
      end_line();
    }
  }
}

void WclWriter::write_block(std::string_view kind, std::string_view id, core::Value body, unsigned depth) {
  start_line(depth);
  text_ += kind;
  if (!id.empty()) {
    text_ += ' ';
    if (is_identifier(id)) {
      text_ += id;
    } else {
      write_string(id);
    }
  }
  if (Fields(body).size() == 0) {
    text_ += " { }";
    return end_line();
  }
  text_ += " {";
  end_line();
  write_body(body, depth + 1);
  start_line(depth);
  text_ += '}';
  end_line();
}

void WclWriter::write_expression(core::Value value, unsigned depth) {
  if (value.is_scalar()) return append_scalar(text_, value);
  if (has_fields(value)) return write_map(value, depth);
  if (value.is_sequence()) return write_list(value.is(Tag::Tensor) ? value.as_tensor().nested : value, depth);
  if (value.is(Tag::Symbol)) {
    const core::Name& name = value.as_symbol();
    if (name.symbol_output != name.text || !is_plain_word(name.text)) return write_string(name.symbol_output);
    text_.append(":").append(name.text);
  } else if (value.is(Tag::Identifier) && is_identifier(value.text())) {
    text_.append("#").append(value.text());
  } else {
    write_string(value.text());
  }
}

void WclWriter::write_list(core::Value list, unsigned depth) {
  const core::Sequence elements(list);
  const std::size_t start = text_.size();
  const std::size_t line_start = text_.rfind('\n') + 1;
  const auto fits = [&] {
    return !is_line_cut_ && text_.size() - line_start + std::strlen("],") <= kLineBytes;
  };
  text_ += '[';
  std::uint32_t done = 0;
  for (; done < elements.size() && fits(); ++done) {
    if (elements[done].is_sequence() || has_fields(elements[done])) break;
    if (elements[done].is_text() && elements[done].size() > kLineBytes) break;
    if (done > 0) text_ += ", ";
    write_expression(elements[done], depth);
  }
  if (done < elements.size() || (done > 0 && !fits())) {
    text_.resize(start + 1);
    end_line();
    for (const core::Value element : elements) {
      start_line(depth + 1);
      write_expression(element, depth + 1);
      text_ += ',';
      end_line();
    }
    start_line(depth);
  }
  text_ += ']';
}

void WclWriter::write_map(core::Value map, unsigned depth) {
  const Fields fields(map);
  text_ += '{';
  if (fields.size() > 0) {
    end_line();
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      start_line(depth + 1);
      write_key(fields.key(i));
      write_expression(fields.value(i), depth + 1);
      text_ += ',';
      end_line();
    }
    start_line(depth);
  }
  text_ += '}';
}

void WclWriter::write_key(std::string_view key) {
  if (is_plain_word(key)) {
    text_ += key;
  } else {
    write_string(key);
  }
  text_ += " = ";
}

void WclWriter::write_string(std::string_view text) {
  text_ += '"';
  std::size_t copied = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (at % kPieceBytes == kPieceBytes - 1) {
      text_ += text.substr(copied, at - copied);
      copied = at;
      flush();
      is_line_cut_ = true;
    }
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool is_sign = byte == '"' || byte == '\\' || (byte == '$' && text.substr(at + 1, 1) == "{");
    if (!is_sign && byte >= ' ' && byte != 0x7F) continue;
    text_ += text.substr(copied, at - copied);
    copied = at + 1;
    text_ += '\\';
    switch (byte) {
      case '\n': text_ += 'n'; break;
      case '\r': text_ += 'r'; break;
      case '\t': text_ += 't'; break;
      default: text_ += is_sign ? std::string(1, text[at]) : fmt::format("u{:04X}", byte);
    }
  }
  text_ += text.substr(copied);
  text_ += '"';
}

}  // namespace wcl::cli
