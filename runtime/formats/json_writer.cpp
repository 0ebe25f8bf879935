#include <string>
#include <vector>

#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_pieces.h"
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
  JsonWriter(const Sink& sink, bool redact, std::size_t step, unsigned jobs = 1)
      : redact_(redact), jobs_(jobs), step_(step), buffer_(sink) {}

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

  // `write(writer, out, first, end)` writes the entries from `first` up to `end`.
  template <typename Write>
  [[gnu::always_inline]] char* write_entries(char* out, std::uint32_t count, Write write) {
    if (count < kFewestEntriesToShare || jobs_ == 1) [[likely]]
      return write(*this, out, 0, count);
    return share_entries(out, count, write);
  }

  template <typename Write>
  [[gnu::noinline]] char* share_entries(char* out, std::uint32_t count, Write write) {
    const auto here = [&](char* at, std::uint32_t first, std::uint32_t end) {
      return write(*this, at, first, end);
    };
    const auto apart = [write, redact = redact_, step = step_](const Sink& sink, std::uint32_t first,
                                                               std::uint32_t end) {
      JsonWriter writer(sink, redact, step);
      writer.buffer_.finish(write(writer, writer.buffer_.begin(), first, end));
    };
    return write_in_pieces(buffer_, out, count, jobs_, {here, apart});
  }

  char* write_container(char* out, Value value, std::size_t indent) {
    if (has_fields(value)) return write_object(out, value, indent);
    if (!value.is_sequence()) return put(out, "null");
    value = printed(value);
    if (value.size() == 0) return put(out, "[]");
    *out++ = '[';
    const std::size_t inner = indent + step_;
    if (value.is(Tag::Table) && value.size() >= kRowsWorthLabels && value.as_table().shape->size > 0) {
      out = write_table(out, value.as_table(), value.size(), inner);
    } else {
      out = write_entries(
          out, value.size(),
          [=](JsonWriter & writer, char* at, std::uint32_t first, std::uint32_t end) __attribute__((
              always_inline)) { return writer.write_elements(at, Sequence(value), first, end, inner); });
    }
    return close(out, ']', indent);
  }

  [[gnu::always_inline]] char* write_elements(char* out, const Sequence elements, std::uint32_t first,
                                              std::uint32_t end, std::size_t indent) {
    for (std::uint32_t i = first; i < end; ++i) {
      out = write_any(begin_line(out, indent), elements[i], indent);
      *out++ = ',';
    }
    return out;
  }

  [[gnu::always_inline]] char* write_object(char* out, Value value, std::size_t indent) {
    const std::uint32_t count = Fields(value).size();
    if (count == 0) return put(out, "{}");
    *out++ = '{';
    out = write_entries(
        out, count,
        [ value, inner = indent + step_ ](JsonWriter & writer, char* at, std::uint32_t first,
                                          std::uint32_t end) __attribute__((always_inline)) {
          return writer.write_fields(at, Fields(value), first, end, inner);
        });
    return close(out, '}', indent);
  }

  [[gnu::always_inline]] char* write_fields(char* out, const Fields fields, std::uint32_t first,
                                            std::uint32_t end, std::size_t indent) {
    const std::span<const Value> adjacent = fields.adjacent_values();
    for (std::uint32_t i = first; i < end; ++i) {
      prefetch_members(adjacent, i);
      out = write_key(out, fields.key(i), indent);
      Value value = fields.value(i);
      if (redact_) [[unlikely]]
        value = printed(fields, i, true);
      out = write_any(out, value, indent);
      *out++ = ',';
    }
    return out;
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

  [[gnu::noinline]] char* write_table(char* out, const Table& table, std::uint32_t rows, std::size_t indent) {
    std::vector<std::size_t> sizes;
    const std::string labels = render_labels(*table.shape, indent, sizes);
    return write_entries(out, rows,
                         [&](JsonWriter& writer, char* at, std::uint32_t first, std::uint32_t end) {
                           return writer.write_rows(at, table, labels, sizes, first, end, indent);
                         });
  }

  [[gnu::noinline]] char* write_rows(char* out, const Table table, std::string_view labels,
                                     std::span<const std::size_t> sizes, std::uint32_t first,
                                     std::uint32_t end, std::size_t indent) {
    const bool redact = redact_;
    for (std::uint32_t row = first; row < end; ++row) {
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
  unsigned jobs_;
  std::size_t step_;  // Spaces for each level.
  OutputBuffer buffer_;
};

}  // namespace

void write_json(Value value, const OutputOptions& options, const Sink& sink) {
  if (options.format == Format::Json)
    return JsonWriter<true>(sink, options.redact, options.json_indent, options.jobs).write(value);
  JsonWriter<false>(sink, options.redact, options.json_indent, options.jobs).write(value);
}

}  // namespace wcl::core
