#include "runtime/formats/csv.h"

#include <absl/strings/match.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "runtime/fault/counted.h"
#include "runtime/fault/fault.h"
#include "runtime/formats/csv_scan.h"
#include "runtime/platform/parallel.h"
#include "runtime/text/white_space.h"
#include "runtime/value/columns.h"

namespace wcl::core {
namespace {

// Less than this is read before a thread has started.
constexpr std::size_t kBytesWorthAThread = std::size_t{512} << 10;

// A stretch of the file that one thread reads into its own stretch of each column.
struct Part {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;  // No row that starts here or later is read.
  std::uint32_t first_row = 0;
  std::uint32_t rows = 0;
  std::uint32_t reached = 0;  // Past `end` if that lay inside a quoted cell.
  std::uint32_t doubled = 0;  // Cells with doubled quotes.
  std::optional<Fault> fault{};
};

struct RewrittenCells final : CellSource {
  const std::string_view* texts = nullptr;

  std::string_view find(std::uint32_t /*row_offset*/, std::uint32_t /*position*/) const override {
    return {};
  }
  std::string_view rewritten(TextCell cell) const override { return texts[cell.offset]; }
};

class CsvReader {
 public:
  CsvReader(Heap& heap, const SourceFile& file, const CsvOptions& options)
      : heap_(heap), file_(file), options_(options), text_(file.text) {}

  Value read() {
    const std::uint32_t first_line = read_preamble();
    const std::uint32_t body = read_header(first_line);
    Vector<Part> parts = plan_parts(body);
    run_in_parallel(static_cast<unsigned>(parts.size()), [&](unsigned number) { read_part(parts[number]); });
    return make_table(join_parts(parts));
  }

 private:
  std::uint32_t size() const { return static_cast<std::uint32_t>(text_.size()); }
  std::uint32_t next_line(std::size_t at) const {
    return static_cast<std::uint32_t>(std::min(text_.find('\n', at), text_.size() - 1) + 1);
  }

  [[noreturn]] void refuse(std::uint32_t offset, std::string message, std::string note) const {
    throw Fault{Code::E018, std::move(message), std::move(note), &file_, offset};
  }

  // Whether the line holds only spaces and the given separators.
  bool is_blank(std::uint32_t at, std::string_view separators) const {
    for (; at < size() && text_[at] != '\n'; ++at) {
      if (text_[at] != ' ' && text_[at] != '\t' && separators.find(text_[at]) == std::string_view::npos)
        return false;
    }
    return true;
  }

  // Counts the row's unquoted `separator`s before it is known which one the file has, and moves `at` past the
  // row.
  std::uint32_t count_separators(std::uint32_t& at, char separator) const {
    constexpr std::string_view kBeforeAQuote = ",;\t\"";
    std::uint32_t count = 0;
    bool is_quoted = false;
    for (const std::uint32_t first = at; at < size() && (is_quoted || text_[at] != '\n'); ++at) {
      // A quote in the middle of a cell, as in `size 2"`, opens nothing.
      if (text_[at] == '"')
        is_quoted =
            !is_quoted && (at == first || kBeforeAQuote.find(text_[at - 1]) != std::string_view::npos);
      if (!is_quoted && text_[at] == separator) ++count;
    }
    at = next_line(at);
    return count;
  }

  char guess_separator(std::uint32_t first) const {
    std::uint32_t below = first;
    for (const char separator : {',', ';', '\t'}) {
      below = first;
      if (count_separators(below, separator) > 0) return separator;
    }
    check_for_title(below, ';', "semicolons");
    check_for_title(below, '\t', "tabs");
    return ',';
  }

  // A title has no separator to guess from, and would make one column of all the rows from `at` on.
  void check_for_title(std::uint32_t at, char separator, std::string_view name) const {
    constexpr std::uint32_t kRowsToJudgeBy = 32;
    std::uint32_t rows = 0;
    std::uint32_t split_rows = 0;
    std::uint32_t first_split = 0;
    std::uint32_t common_count = 0;
    while (at < size() && rows < kRowsToJudgeBy) {
      const std::uint32_t row = at;
      const std::uint32_t count = count_separators(at, separator);
      if (is_blank(row, ",")) continue;
      ++rows;
      if (count == 0) continue;
      if (split_rows++ == 0) {
        first_split = row;
        common_count = count;
      }
      if (count != common_count) return;
    }
    if (split_rows < 2 || split_rows * 2 < rows) return;
    refuse(first_split, fmt::format("the first line has one cell, but the rows below hold {}", name),
           "if a title stands above the header, leave it out with `skip`; for one column, give "
           "`separator = \",\"`");
  }

  // Settles the separator, and gives the start of the first row.
  std::uint32_t read_preamble() {
    std::optional<char> separator = options_.separator;
    std::uint32_t at = 0;
    std::string_view line = text_.substr(0, text_.find('\n'));
    if (line.size() == 7 && line.front() == '"' && line.back() == '"') line = line.substr(1, 5);
    if (line.size() >= 5 && absl::EqualsIgnoreCase({line.data(), 4}, "sep=") && line[4] > 0 &&
        line[4] != '"' && line.find_first_not_of(line[4], 4) == std::string_view::npos) {
      separator = separator.value_or(line[4]);
      at = next_line(0);
    }
    for (std::uint32_t skipped = 0; skipped < options_.skip && at < size(); ++skipped) at = next_line(at);
    while (at < size() && is_blank(at, separator ? std::string_view(&*separator, 1) : ",;"))
      at = next_line(at);
    separator_ = separator ? *separator : guess_separator(at);
    return at;
  }

  // Reads the cell that starts at `at`, and gives the offset of what ends it. A cell with doubled quotes is
  // marked as rewritten, but still has its place in the file.
  [[gnu::always_inline]] std::uint32_t read_cell(StructureScanner& scanner, const char* text,
                                                 std::uint32_t at, TextCell& cell,
                                                 std::uint32_t& doubled) const {
    std::uint32_t stop = scanner.next();
    if (text[stop] != '"' || stop != at) [[likely]] {
      while (text[stop] == '"') stop = scanner.next();
      cell = {at, stop - at};
      return stop;
    }
    std::uint32_t flag = 0;
    std::uint32_t closing = 0;
    for (;;) {
      closing = scanner.next();
      if (closing == size()) refuse_open_quote(at);
      if (text[closing] != '"') continue;
      stop = scanner.next();
      if (stop != closing + 1 || text[stop] != '"') break;
      flag = TextCell::kRewritten;
    }
    if (stop != closing + 1) check_after_quote(at, closing + 1, stop);
    cell = {at + 1, (closing - at - 1) | flag};
    doubled += flag != 0 ? 1 : 0;
    return stop;
  }

  [[noreturn, gnu::noinline]] void refuse_open_quote(std::uint32_t at) const {
    refuse(at, "the quote that opens this cell is never closed",
           "inside a quoted cell, write a quote as \"\"");
  }

  [[gnu::noinline]] void check_after_quote(std::uint32_t cell, std::uint32_t from, std::uint32_t stop) const {
    if (text_.find_first_not_of(' ', from) >= stop && text_.data()[stop] != '"') return;
    refuse(cell, "this quoted cell goes on after its closing quote",
           "close the cell before the next separator, and write a quote inside it as \"\"");
  }

  std::string_view text_of(TextCell cell) {
    const std::string_view raw = text_.substr(cell.offset, cell.size & ~TextCell::kRewritten);
    if ((cell.size & TextCell::kRewritten) == 0) return raw;
    char* const begin = heap_.array<char>(raw.size());
    char* out = begin;
    for (std::size_t i = 0; i < raw.size(); i += raw[i] == '"' ? 2U : 1U) *out++ = raw[i];
    return {begin, out};
  }

  // Makes the shape, and gives the start of the rows of data.
  std::uint32_t read_header(std::uint32_t first) {
    Vector<std::string_view> names(&heap_.budget());
    std::uint32_t at = first;
    StructureScanner scanner(text_.data(), size(), separator_, at);
    for (bool goes_on = at < size(); goes_on; ++at) {
      TextCell cell{};
      std::uint32_t doubled = 0;
      at = read_cell(scanner, text_.data(), at, cell, doubled);
      goes_on = text_.data()[at] == separator_;
      names.push_back(options_.headers ? trim_white_space(text_of(cell))
                                       : heap_.text(fmt::format("{}", names.size())));
    }
    if (options_.columns) {
      if (!names.empty() && names.size() != options_.columns->size()) {
        refuse(first,
               fmt::format("the file has {}, but `columns` names {}", counted(names.size(), "column"),
                           options_.columns->size()),
               "name every column, in the file's order");
      }
      names.assign(options_.columns->begin(), options_.columns->end());
    }
    std::uint32_t repeated = kNone;
    shape_ = make_shape(heap_, heap_.copy(names), &repeated);
    header_ = first;
    // Nameless columns at the end may yet turn out to be empty.
    const auto named = std::find_if_not(names.rbegin(), names.rend(), std::mem_fn(&std::string_view::empty));
    if (repeated < names.rend() - named) refuse_repeat(names[repeated]);
    return options_.headers ? std::min(at, size()) : first;
  }

  [[noreturn]] void refuse_repeat(std::string_view name) const {
    if (name.empty())
      refuse(header_, "more than one column has no name",
             "name them in the file or with `columns`; if this line is a title, leave it out with `skip`");
    refuse(header_, fmt::format("two columns are named `{}`", name),
           "rename one, in the file or with `columns`");
  }

  // A spreadsheet saves the columns that were once in use as separators at the end of each line.
  void drop_unused_columns(std::uint32_t rows) {
    std::uint32_t width = shape_->size;
    const auto is_unused = [&](std::size_t column) {
      return shape_->keys[column].empty() &&
             std::ranges::all_of(std::span(cells_ + column * room_, rows),
                                 [](TextCell cell) { return cell.size == 0; });
    };
    if (width == 0 || !shape_->keys[width - 1].empty()) return;
    while (width > 1 && is_unused(width - 1)) --width;
    std::uint32_t repeated = kNone;
    shape_ = make_shape(heap_, {shape_->keys, width}, &repeated);
    if (repeated != kNone) refuse_repeat(shape_->keys[repeated]);
  }

  // Cuts the body at line ends, and makes columns with room for a row on each line.
  Vector<Part> plan_parts(std::uint32_t body) {
    const std::size_t bytes = size() - body;
    const std::size_t count =
        bytes < 2 * kBytesWorthAThread
            ? 1
            : std::min<std::size_t>(worker_count(options_.jobs), bytes / kBytesWorthAThread);
    Vector<Part> parts(count, &heap_.budget());
    for (std::size_t i = 0; i < count; ++i) {
      parts[i].begin = i == 0 ? body : parts[i - 1].end;
      parts[i].end = i + 1 == count ? size() : next_line(body + bytes * (i + 1) / count);
    }
    run_in_parallel(static_cast<unsigned>(count), [&](unsigned number) {
      Part& part = parts[number];
      const std::size_t lines = count_line_ends(text_.data() + part.begin, text_.data() + part.end);
      // A row takes a byte for each cell, which bounds the room that blank lines can claim.
      const std::size_t full_rows = (part.end - part.begin) / std::max(shape_->size, 1U) + 1;
      part.rows = static_cast<std::uint32_t>(std::min(lines + (part.end == size() ? 1 : 0), full_rows));
    });
    for (Part& part : parts) part.first_row = std::exchange(room_, room_ + part.rows);
    // Columns a multiple of 4 KB apart would compete for one set of the cache.
    if (room_ > kPageRows) room_ = (room_ + 511) / 512 * 512 + 8;
    cells_ = heap_.array<TextCell>(std::size_t{room_} * shape_->size);
    offsets_ = heap_.array<std::uint32_t>(room_);
    return parts;
  }

  // A part that began inside a quoted cell reads nonsense, so its fault waits until that is known.
  void read_part(Part& part) const {
    try {
      read_rows(part);
    } catch (Fault& fault) {
      part.fault = std::move(fault);
    }
  }

  void read_rows(Part& part) const {
    const char* const text = text_.data();
    const char separator = separator_;
    const std::size_t room = room_;
    const std::uint32_t width = shape_->size;
    const std::uint32_t end = part.end;
    StructureScanner scanner(text, size(), separator, part.begin);
    std::uint32_t row = part.first_row;
    std::uint32_t doubled = 0;
    std::uint32_t at = part.begin;
    while (at < end) {
      const std::uint32_t first = at;
      if ((text[at] == separator || static_cast<unsigned char>(text[at]) <= ' ') &&
          is_blank(at, {&separator_, 1})) {
        scanner.seek(at = next_line(at));
        continue;
      }
      TextCell* cell = cells_ + row;
      for (std::uint32_t left = width - 1;; --left, cell += room) {
        at = read_cell(scanner, text, at, *cell, doubled);
        if (text[at++] != separator) {
          if (left != 0) refuse_width(first);
          break;
        }
        if (left == 0) refuse_width(first);
      }
      offsets_[row++] = first;
    }
    part.rows = row - part.first_row;
    part.reached = std::min(at, size());
    part.doubled = doubled;
  }

  [[noreturn, gnu::noinline]] void refuse_width(std::uint32_t first) const {
    StructureScanner scanner(text_.data(), size(), separator_, first);
    std::uint32_t count = 0;
    for (std::uint32_t at = first; count == 0 || text_.data()[at - 1] == separator_; ++count) {
      TextCell cell{};
      std::uint32_t doubled = 0;
      at = read_cell(scanner, text_.data(), at, cell, doubled) + 1;
    }
    const char* note = "give the row a cell for each column, even an empty one";
    if (count > shape_->size) note = "put quotes around a cell that holds the separator";
    if (shape_->size == 1)
      note = "if a title stands above the header, leave it out with `skip`; or give `separator`";
    refuse(first,
           fmt::format("this row has {} {}, but the {} has {}", count, count == 1 ? "cell" : "cells",
                       options_.headers ? "header" : "first row", shape_->size),
           note);
  }

  // Closes the gaps between the parts' rows, and gives them as one part.
  Part join_parts(Vector<Part>& parts) {
    Part whole{.reached = parts[0].begin};
    for (Part& part : parts) {
      if (part.begin != whole.reached) {
        part = {.begin = whole.reached, .end = part.end, .first_row = whole.rows};
        read_part(part);
      }
      if (part.fault) throw std::move(*part.fault);
      if (part.first_row != whole.rows) {
        for (std::size_t column = 0; column < shape_->size; ++column) {
          TextCell* cells = cells_ + column * room_;
          std::copy_n(cells + part.first_row, part.rows, cells + whole.rows);
        }
        std::copy_n(offsets_ + part.first_row, part.rows, offsets_ + whole.rows);
      }
      whole.rows += part.rows;
      whole.doubled += part.doubled;
      whole.reached = part.reached;
    }
    return whole;
  }

  Value make_table(const Part& whole) {
    drop_unused_columns(whole.rows);
    auto* rewritten = heap_.array<std::string_view>(whole.doubled);
    auto* columns = heap_.array<Column>(shape_->size);
    std::uint32_t count = 0;
    for (std::size_t column = 0; column < shape_->size; ++column) {
      const std::span cells(cells_ + column * room_, whole.rows);
      for (auto cell = cells.begin(); count < whole.doubled && cell != cells.end(); ++cell) {
        if ((cell->size & TextCell::kRewritten) == 0) continue;
        rewritten[count] = text_of(*cell);
        *cell = {count++, TextCell::kRewritten};
      }
      columns[column] = {.cells = cells.data(), .kind = ColumnKind::Text};
      heap_.tick(cells.size());
    }
    auto* source = heap_.make<RewrittenCells>();
    source->texts = rewritten;
    return wrap_table(heap_.make(Table{.shape = shape_,
                                       .columns = columns,
                                       .rows = whole.rows,
                                       .offset_pages = paginate(heap_, offsets_, whole.rows),
                                       .file = &file_,
                                       .text = text_.data(),
                                       .source = source,
                                       .separator = separator_,
                                       .decimal = options_.decimal}));
  }

  Heap& heap_;
  const SourceFile& file_;
  const CsvOptions& options_;
  std::string_view text_;
  char separator_ = ',';
  std::uint32_t header_ = 0;  // Where it starts.
  const Shape* shape_ = nullptr;
  std::uint32_t room_ = 0;     // Rows that each column can hold.
  TextCell* cells_ = nullptr;  // Column after column.
  std::uint32_t* offsets_ = nullptr;
};

}  // namespace

Value read_csv(Heap& heap, const SourceFile& file, const CsvOptions& options) {
  return CsvReader(heap, file, options).read();
}

}  // namespace wcl::core
