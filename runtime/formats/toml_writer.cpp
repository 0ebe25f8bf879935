// TOML 1.0. A table's plain values come first and its sections after them, as the format demands.
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "runtime/fault/fault.h"
#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/platform/scan.h"
#include "runtime/value/path.h"

namespace wcl::core {
namespace {

bool is_bare(std::string_view key) {
  return !key.empty() &&
         std::ranges::all_of(key, [](char byte) { return is_word_byte(byte) || byte == '-'; });
}

bool is_section(Value value) {
  if (has_fields(value)) return true;
  if (!value.is_sequence() || value.size() == 0) return false;
  return value.is(Tag::Table) || std::ranges::all_of(value.items(), has_fields);
}

class TomlWriter {
 public:
  TomlWriter(const Sink& sink, bool redact) : redact_(redact), buffer_(sink) {}

  void write(Value value) { buffer_.finish(write_table(buffer_.begin(), Fields(value), Header::None)); }

 private:
  enum class Header : std::uint8_t { None, Table, Element };

  struct Step {
    std::string_view key;
    std::uint32_t index = kNone;  // If set, this step is into a list.
  };

  char* write_key(char* out, std::string_view key) {
    if (is_bare(key)) return buffer_.append(out, key);
    return write_quoted(buffer_, buffer_.room(out), key, Escapes::Unprintable);
  }

  char* write_header(char* out, Header header) {
    if (header == Header::None) return out;
    if (has_written_) *out++ = '\n';
    has_written_ = true;
    out = header == Header::Element ? put(out, "[[") : put(out, "[");
    for (const Step& step : path_) {
      if (step.index == kNone) out = put(write_key(out, step.key), ".");
    }
    return header == Header::Element ? put(out - 1, "]]\n") : put(out - 1, "]\n");
  }

  char* write_table(char* out, const Fields& fields, Header header) {
    bool has_sections = false;
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      const Value value = printed(fields, i, redact_);
      if (is_section(value)) {
        has_sections = true;
      } else if (!value.is(Tag::Null)) {
        out = write_header(out, std::exchange(header, Header::None));
        out = put(write_entry(out, fields.key(i), value), "\n");
        has_written_ = true;
      }
    }
    // The header of a section implies the tables around it, but not an element of a list.
    if (!has_sections || header == Header::Element) out = write_header(out, header);
    for (std::uint32_t i = 0; has_sections && i < fields.size(); ++i) {
      const Value value = printed(fields, i, redact_);
      if (is_section(value)) out = write_section(out, fields.key(i), value);
    }
    return out;
  }

  char* write_section(char* out, std::string_view key, Value value) {
    path_.push_back({key});
    if (has_fields(value)) {
      out = write_table(out, Fields(value), Header::Table);
    } else {
      path_.push_back({.key = {}, .index = 0});
      for (const Value element : Sequence(value)) {
        out = write_table(out, Fields(element), Header::Element);
        ++path_.back().index;
      }
      path_.pop_back();
    }
    path_.pop_back();
    return out;
  }

  char* write_entry(char* out, std::string_view key, Value value) {
    path_.push_back({key});
    out = write_inline(put(write_key(out, key), " = "), value);
    path_.pop_back();
    return out;
  }

  char* write_inline(char* out, Value value) {
    out = buffer_.room(out);
    if (has_fields(value)) return write_inline_table(out, Fields(value));
    if (value.is(Tag::Null)) refuse_null();
    if (!value.is_sequence()) return write_scalar(buffer_, out, value, Escapes::Unprintable);
    *out++ = '[';
    path_.push_back({.key = {}, .index = 0});
    for (const Value element : Sequence(value)) {
      out = write_inline(path_.back().index > 0 ? put(out, ", ") : out, printed(element));
      ++path_.back().index;
    }
    path_.pop_back();
    return put(buffer_.room(out), "]");
  }

  char* write_inline_table(char* out, const Fields& fields) {
    bool is_empty = true;
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      const Value value = printed(fields, i, redact_);
      if (value.is(Tag::Null)) continue;
      out =
          write_entry(std::exchange(is_empty, false) ? put(out, "{ ") : put(out, ", "), fields.key(i), value);
    }
    return is_empty ? put(out, "{}") : put(buffer_.room(out), " }");
  }

  [[noreturn, gnu::noinline]] void refuse_null() const {
    std::vector<PathStep> path;
    path.reserve(path_.size());
    for (const Step& step : path_)
      path.push_back(step.index == kNone ? PathStep{std::string(step.key)} : PathStep{{}, step.index});
    throw Fault{Code::E058, fmt::format("TOML cannot hold the null at `{}`", spell_path(path)),
                "filter the nulls out of the list, or write JSON or YAML"};
  }

  bool redact_;
  bool has_written_ = false;
  std::vector<Step> path_;
  OutputBuffer buffer_;
};

}  // namespace

void write_toml(Value value, const OutputOptions& options, const Sink& sink) {
  if (!has_fields(value)) {
    throw Fault{Code::E058,
                fmt::format("TOML needs a map at the top, not a value of type {}", type_name(value)),
                "write JSON or YAML"};
  }
  TomlWriter(sink, options.redact).write(value);
}

}  // namespace wcl::core
