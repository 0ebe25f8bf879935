#include <string>
#include <vector>

#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/value/prefetch.h"

namespace wcl::core {
namespace {

// Fewer rows do not repay rendering the keys ahead.
constexpr std::uint32_t kRowsWorthLabels = 16;
constexpr std::size_t kLabelStride = 32;

template <bool IsPretty>
class JsonWriter {
 public:
  JsonWriter(const Sink& sink, bool redact, std::size_t step) : redact_(redact), step_(step), buffer_(sink) {}

  void write(Value value) { buffer_.finish(write_any(buffer_.begin(), value, 0)); }

 private:
  [[gnu::always_inline]] char* write_any(char* out, Value value, std::size_t indent) {
    if (value.tag() < Tag::List) return write_scalar(buffer_, out, value, Escapes::Json);
    return write_container(out, value, indent);
  }

  char* begin_line(char* out, std::size_t indent) {
    out = buffer_.room(out);
    return IsPretty ? buffer_.new_line(out, indent) : out;
  }

  [[gnu::always_inline]] char* write_key(char* out, std::string_view key, std::size_t indent) {
    out = write_quoted(buffer_, begin_line(out, indent), key, Escapes::Json);
    return IsPretty ? put(out, ": ") : put(out, ":");
  }

  // Each entry has left a comma, and the last one is taken back.
  char* close(char* out, char bracket, std::size_t indent) {
    out = begin_line(out - 1, indent);
    *out++ = bracket;
    return out;
  }

  char* write_container(char* out, Value value, std::size_t indent) {
    if (has_fields(value)) return write_fields(out, Fields(value), indent);
    if (!value.is_sequence()) return put(out, "null");
    value = printed(value);
    if (value.size() == 0) return put(out, "[]");
    *out++ = '[';
    if (value.is(Tag::Table) && value.size() >= kRowsWorthLabels && value.as_table().shape->size > 0) {
      out = write_rows(out, value.as_table(), value.size(), indent + step_);
    } else {
      for (const Value element : Sequence(value)) {
        out = write_any(begin_line(out, indent + step_), element, indent + step_);
        *out++ = ',';
      }
    }
    return close(out, ']', indent);
  }

  [[gnu::always_inline]] char* write_fields(char* out, const Fields fields, std::size_t indent) {
    if (fields.size() == 0) return put(out, "{}");
    *out++ = '{';
    const std::span<const Value> adjacent = fields.adjacent_values();
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      prefetch_members(adjacent, i);
      out = write_key(out, fields.key(i), indent + step_);
      Value value = fields.value(i);
      if (redact_) [[unlikely]]
        value = printed(fields, i, true);
      out = write_any(out, value, indent + step_);
      *out++ = ',';
    }
    return close(out, '}', indent);
  }

  // All that stands before each cell of a row, end to end, and padded for copying in whole strides.
  [[gnu::noinline]] std::string render_labels(const Shape& shape, std::size_t indent,
                                              std::vector<std::size_t>& sizes) const {
    std::string labels;
    const Sink sink = [&](std::string_view piece) { labels += piece; };
    JsonWriter writer(sink, false, step_);
    for (std::uint32_t column = 0; column < shape.size; ++column) {
      const std::size_t before = labels.size();
      char* out = writer.buffer_.begin();
      if (column == 0) out = put(writer.begin_line(out, indent), "{");
      writer.buffer_.finish(writer.write_key(out, shape.keys[column], indent + step_));
      sizes.push_back(labels.size() - before);
    }
    return labels.append(kLabelStride, ' ');
  }

  [[gnu::noinline]] char* write_rows(char* out, const Table table, std::uint32_t rows, std::size_t indent) {
    std::vector<std::size_t> sizes;
    const std::string labels = render_labels(*table.shape, indent, sizes);
    const bool redact = redact_;
    for (std::uint32_t row = 0; row < rows; ++row) {
      const char* label = labels.data();
      std::uint32_t column = 0;
      for (const std::size_t size : sizes) {
        out = buffer_.room(out);
        if (size <= kLabelStride) [[likely]] {
          std::memcpy(out, label, kLabelStride);
          out += size;
        } else {
          out = buffer_.append(out, {label, size});
        }
        label += size;
        Value cell = table.cell(row, column);
        if (redact) [[unlikely]]
          cell = printed(cell, table.columns[column].is_sensitive);
        out = write_any(out, cell, indent + step_);
        *out++ = ',';
        ++column;
      }
      out = put(close(out, '}', indent), ",");
    }
    return out;
  }

  bool redact_;
  std::size_t step_;  // Spaces for each level.
  OutputBuffer buffer_;
};

}  // namespace

void write_json(Value value, const OutputOptions& options, const Sink& sink) {
  if (options.format == Format::Json)
    return JsonWriter<true>(sink, options.redact, options.json_indent).write(value);
  JsonWriter<false>(sink, options.redact, options.json_indent).write(value);
}

}  // namespace wcl::core
