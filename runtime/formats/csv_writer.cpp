// CSV as in RFC 4180, but with `\n` for line ends. The columns are the keys of all rows, in order of first
// appearance. A block's ID is its first key, `id`, and an item that has no keys stands under `value`.

#include <algorithm>
#include <string>
#include <vector>

#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

class CsvColumns {
 public:
  CsvColumns(Value rows, bool redact) : redact_(redact) {
    const std::uint32_t count = rows.is(Tag::Table) ? std::min(rows.size(), 1U) : rows.size();
    for (std::uint32_t i = 0; i < count; ++i)
      visit(Sequence(rows)[i], [](std::size_t /*column*/, Value /*cell*/) {});
  }

  std::span<const Value> names() const { return names_; }

  // Calls `take` with each cell that the row has, and the number of its column.
  template <typename Take>
  void visit(Value row, const Take& take) {
    if (!has_fields(row)) return take(number_of("value"), printed(row));
    const Fields fields(row);
    if (shows_id(row)) take(number_of("id"), Value::string(row.as_block().id()));
    if (std::exchange(shape_, &fields.shape()) != shape_) numbers_of_shape_.clear();
    while (numbers_of_shape_.size() < fields.size())
      numbers_of_shape_.push_back(
          number_of(fields.key(static_cast<std::uint32_t>(numbers_of_shape_.size()))));
    for (std::uint32_t i = 0; i < fields.size(); ++i) take(numbers_of_shape_[i], printed(fields, i, redact_));
  }

 private:
  std::size_t number_of(std::string_view name) {
    const auto [entry, is_new] = numbers_.try_emplace(name, names_.size());
    if (is_new) names_.push_back(Value::string(name));
    return entry->second;
  }

  bool redact_;
  HashMap<std::string_view, std::size_t, TextHash> numbers_;
  std::vector<Value> names_;
  const Shape* shape_ = nullptr;  // Of the latest row.
  std::vector<std::size_t> numbers_of_shape_;
};

class CsvWriter {
 public:
  CsvWriter(const Sink& sink, const OutputOptions& options) : options_(options), buffer_(sink) {}

  void write(Value rows) {
    CsvColumns columns(rows, options_.redact);
    if (columns.names().empty()) return;
    char* out = write_row(buffer_.begin(), columns.names());
    std::vector<Value> cells(columns.names().size());
    for (const Value row : Sequence(rows)) {
      std::ranges::fill(cells, Value());
      columns.visit(row, [&](std::size_t column, Value cell) { cells[column] = cell; });
      out = write_row(out, cells);
    }
    buffer_.finish(out);
  }

 private:
  char* write_row(char* out, std::span<const Value> cells) {
    for (const Value cell : cells) out = put(write_cell(buffer_.room(out), cell, cells.size() == 1), ",");
    out[-1] = '\n';
    return out;
  }

  char* write_cell(char* out, Value cell, bool is_alone) {
    if (cell.is(Tag::Null)) return write_text(out, "", is_alone);
    if (cell.is_scalar()) return write_scalar(buffer_, out, cell, Escapes::Json);
    if (cell.is_text()) return write_text(out, cell.text(), is_alone);
    if (cell.is(Tag::Symbol)) return write_text(out, cell.as_symbol().symbol_output, is_alone);
    // JSON with no comma or quote is a scalar in brackets, so a longer cell is quoted and need not be kept.
    constexpr std::size_t kLongestUnquoted = 4 * kMaxNesting;
    json_.clear();
    bool is_long = false;
    write_json(cell, {.format = Format::CompactJson, .redact = options_.redact}, [&](std::string_view piece) {
      json_ += piece;
      if (json_.size() <= kLongestUnquoted) return;
      if (!std::exchange(is_long, true)) *out++ = '"';
      out = append_doubling_quotes(out, json_);
      json_.clear();
    });
    return is_long ? put(append_doubling_quotes(out, json_), "\"") : write_text(out, json_, is_alone);
  }

  char* write_text(char* out, std::string_view text, bool is_alone) {
    const auto is_special = [](char byte) {
      return byte == ',' || byte == '"' || byte == '\r' || byte == '\n';
    };
    // A row of one empty cell would be a blank line, which readers skip.
    const bool is_quoted = text.empty() ? is_alone : std::ranges::any_of(text, is_special);
    if (is_quoted) *out++ = '"';
    if (options_.guards_formulas && text.substr(0, 1).find_first_of("=+-@") == 0) *out++ = '\'';
    return is_quoted ? put(append_doubling_quotes(out, text), "\"") : buffer_.append(out, text);
  }

  char* append_doubling_quotes(char* out, std::string_view text) {
    for (std::size_t quote = text.find('"'); quote != std::string_view::npos; quote = text.find('"')) {
      out = put(buffer_.append(out, text.substr(0, quote + 1)), "\"");
      text.remove_prefix(quote + 1);
    }
    return buffer_.append(out, text);
  }

  const OutputOptions& options_;
  std::string json_;
  OutputBuffer buffer_;
};

}  // namespace

std::uint64_t count_csv_cells(Value rows) {
  return (std::uint64_t{rows.size()} + 1) * CsvColumns(rows, false).names().size();
}

void write_csv(Value rows, const OutputOptions& options, const Sink& sink) {
  CsvWriter(sink, options).write(rows);
}

}  // namespace wcl::core
