#include <algorithm>
#include <cstring>
#include <vector>

#include "runtime/formats/json_labels.h"
#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_pieces.h"
#include "runtime/formats/output_prefetch.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/value/columns.h"

namespace wcl::core {
namespace {

// Fewer rows do not repay rendering the keys ahead.
constexpr std::uint32_t kRowsWorthLabels = 16;

// What the writer needs of one column of a table, side by side.
struct ColumnPlan {
  Label label;
  const Value* const* value_pages;
  const TextCell* texts;  // Set for text that was kept.
};

template <bool IsPretty>
class JsonWriter {
 public:
  JsonWriter(const Sink& sink, bool redact, std::size_t step, unsigned jobs = 1)
      : redact_(redact),
        jobs_(jobs),
        fewest_to_share_(fewest_entries_to_share(jobs)),
        most_here_(redact ? 0 : std::min(fewest_to_share_, kFewestEntriesToShare) - 1),
        step_(step),
        buffer_(sink) {}

  void write(Value value) { buffer_.finish(write_any(buffer_.begin(), value, 0)); }

 private:
  // A container is passed on by reference, since GCC would move a copy between registers through memory.
  [[gnu::always_inline]] char* write_any(char* out, const Value& value, std::size_t indent) {
    if (value.tag() < Tag::List) return write_scalar(buffer_, out, value, Escapes::Json);
    if (value.is(Tag::Map) || value.is(Tag::Block)) return write_object(out, value, indent);
    return value.is(Tag::List) ? write_list(out, value, indent) : write_other(out, value, indent);
  }

  [[gnu::always_inline]] char* begin_line(char* out, std::size_t indent) {
    out = buffer_.room(out);
    return IsPretty ? buffer_.new_line(out, indent) : out;
  }

  [[gnu::always_inline]] char* write_key(char* out, std::string_view key, std::size_t indent) {
    out = write_quoted(buffer_, begin_line(out, indent), key, Escapes::Json);
    return IsPretty ? put(out, ": ") : put(out, ":");
  }

  // `key` is a pointer so that it is read only if the label is of no use.
  [[gnu::always_inline]] char* write_key(char* out, const Label& label, const std::string_view* key,
                                         std::size_t indent) {
    const std::size_t size = label.size;
    if (size == 0) [[unlikely]]
      return write_unusual_key(out, *key, indent);
    out = begin_line(out, indent);
    std::memcpy(out, &label, sizeof label);
    return out + size + (IsPretty ? 1 : 0);
  }

  [[gnu::noinline]] char* write_unusual_key(char* out, std::string_view key, std::size_t indent) {
    return write_key(out, key, indent);
  }

  // Each entry has left a comma, and the last one is taken back.
  [[gnu::always_inline]] char* close(char* out, char bracket, std::size_t indent) {
    out = begin_line(out - 1, indent);
    *out++ = bracket;
    return out;
  }

  // `write(writer, out, first, end)` writes the entries from `first` up to `end`.
  template <typename Write>
  [[gnu::always_inline]] char* write_entries(char* out, std::uint32_t count, Write write) {
    if (count < fewest_to_share_) [[likely]]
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

  [[gnu::noinline]] char* write_list(char* out, const Value& list, std::size_t indent) {
    if (list.size() == 0) return put(out, "[]");
    if (list.size() > most_here_) [[unlikely]]
      return write_other(out, list, indent);
    *out++ = '[';
    for (const Value& element : list.items()) {
      out = write_any(begin_line(out, inner(indent)), element, inner(indent));
      *out++ = ',';
    }
    return close(out, ']', indent);
  }

  // Takes a map or a block, and does the usual one itself.
  [[gnu::noinline]] char* write_object(char* out, const Value& value, std::size_t indent) {
    const bool is_map = value.is(Tag::Map);
    const Shape& shape = is_map ? *value.as_map().shape : *value.as_block().shape;
    const Value* const values = is_map ? value.as_map().values() : value.as_block().values;
    const std::uint32_t count = is_map ? value.size() : shape.size;
    if (count - 1 >= most_here_) return write_any_object(out, value, indent);
    const Label* const labels = labels_.find(shape);
    const std::uint32_t* const positions = shape.positions;
    *out++ = '{';
    for (std::size_t i = 0; i < count; ++i) {
      out = labels ? write_key(out, labels[i], shape.keys + i, inner(indent))
                   : write_key(out, shape.keys[i], inner(indent));
      out = write_any(out, values[positions ? positions[i] : i], inner(indent));
      *out++ = ',';
    }
    return close(out, '}', indent);
  }

  // Takes any value that is no scalar.
  [[gnu::noinline]] char* write_other(char* out, const Value& given, std::size_t indent) {
    if (has_fields(given)) return write_any_object(out, given, indent);
    if (!given.is_sequence()) return put(out, "null");
    const Value value = printed(given);
    if (value.size() == 0) return put(out, "[]");
    *out++ = '[';
    if (value.is(Tag::Table) && value.size() >= kRowsWorthLabels && value.as_table().shape->size > 0 &&
        !redact_) {
      out = write_table(out, value.as_table(), value.size(), inner(indent));
    } else {
      out = write_entries(
          out, value.size(),
          [value, indent](JsonWriter& writer, char* at, std::uint32_t first, std::uint32_t end) {
            return writer.write_elements(at, value, first, end, writer.inner(indent));
          });
    }
    return close(out, ']', indent);
  }

  [[gnu::noinline]] char* write_elements(char* out, Value sequence, std::uint32_t first, std::uint32_t end,
                                         std::size_t indent) {
    const Sequence elements(sequence);
    const std::span<const Value> adjacent =
        sequence.is(Tag::Table) ? std::span<const Value>() : sequence.items();
    for (std::uint32_t i = first; i < end; ++i) {
      prefetch_contents(adjacent, i);
      out = write_any(begin_line(out, indent), elements[i], indent);
      *out++ = ',';
    }
    return out;
  }

  [[gnu::noinline]] char* write_any_object(char* out, const Value& value, std::size_t indent) {
    const std::uint32_t count = Fields(value).size();
    if (count == 0) return put(out, "{}");
    *out++ = '{';
    out = write_entries(
        out, count, [value, indent](JsonWriter& writer, char* at, std::uint32_t first, std::uint32_t end) {
          return writer.write_fields(at, value, first, end, writer.inner(indent));
        });
    return close(out, '}', indent);
  }

  [[gnu::noinline]] char* write_fields(char* out, Value object, std::uint32_t first, std::uint32_t end,
                                       std::size_t indent) {
    const Fields fields(object);
    const std::span<const Value> adjacent = fields.adjacent_values();
    for (std::uint32_t i = first; i < end; ++i) {
      prefetch_contents(adjacent, i);
      out = write_key(out, fields.key(i), indent);
      Value value = fields.value(i);
      if (redact_) [[unlikely]]
        value = printed(fields, i, true);
      out = write_any(out, value, indent);
      *out++ = ',';
    }
    return out;
  }

  [[gnu::noinline]] char* write_table(char* out, const Table& table, std::uint32_t rows, std::size_t indent) {
    std::vector<ColumnPlan> plans;
    plans.reserve(table.shape->size);
    for (std::uint32_t i = 0; i < table.shape->size; ++i) {
      const Column& column = table.columns[i];
      plans.push_back(
          {make_label(table.shape->keys[i]), column.value_pages,
           column.kind == ColumnKind::Text ? static_cast<const TextCell*>(column.cells) : nullptr});
    }
    return write_entries(out, rows,
                         [&](JsonWriter& writer, char* at, std::uint32_t first, std::uint32_t end) {
                           return writer.write_rows(at, table, plans, first, end, indent);
                         });
  }

  [[gnu::noinline]] char* write_rows(char* out, const Table& table, std::span<const ColumnPlan> plans,
                                     std::uint32_t first, std::uint32_t end, std::size_t indent) {
    for (std::uint32_t row = first; row < end; ++row) {
      out = put(begin_line(out, indent), "{");
      const std::string_view* key = table.shape->keys;
      for (const ColumnPlan& plan : plans) {
        out = write_key(out, plan.label, key++, inner(indent));
        if (plan.value_pages) {
          out = write_any(out, plan.value_pages[row >> kPageBits][row % kPageRows], inner(indent));
        } else if (plan.texts && plan.texts[row].size < TextCell::kRewritten) {
          out = write_quoted(buffer_, out, {table.text + plan.texts[row].offset, plan.texts[row].size},
                             Escapes::Json);
        } else {
          out = write_scalar(buffer_, out, table.cell(row, static_cast<std::uint32_t>(&plan - plans.data())),
                             Escapes::Json);
        }
        *out++ = ',';
      }
      out = put(close(out, '}', indent), ",");
    }
    return out;
  }

  // The indent of the entries of a container.
  std::size_t inner(std::size_t indent) const { return IsPretty ? indent + step_ : 0; }

  bool redact_;
  unsigned jobs_;
  std::uint32_t fewest_to_share_;
  std::uint32_t most_here_;  // A container with more entries is written the general way.
  std::size_t step_;         // Spaces for each level.
  OutputBuffer buffer_;
  LabelCache labels_;
};

}  // namespace

void write_json(Value value, const OutputOptions& options, const Sink& sink) {
  if (options.format == Format::Json)
    return JsonWriter<true>(sink, options.redact, options.json_indent, options.jobs).write(value);
  JsonWriter<false>(sink, options.redact, options.json_indent, options.jobs).write(value);
}

}  // namespace wcl::core
