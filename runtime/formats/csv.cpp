// The file is cut into parts at line ends, and each thread reads one part into its own stretch of each
// column.
#include "runtime/formats/csv.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "runtime/fault/counted.h"
#include "runtime/fault/fault.h"
#include "runtime/formats/csv_column.h"
#include "runtime/formats/csv_dialect.h"
#include "runtime/formats/csv_rows.h"
#include "runtime/formats/csv_sample.h"
#include "runtime/platform/parallel.h"
#include "runtime/text/white_space.h"

namespace wcl::core {
namespace {

// Less than this is read before a thread has started.
constexpr std::size_t kBytesWorthAThread = std::size_t{512} << 10;
// In longer rows all columns are kept, since finding a cell there again would be slow.
constexpr std::size_t kLongestRowToSearch = 1024;
// Finding one of the first cells of a row costs no more than storing its place would.
constexpr std::uint32_t kNearPositions = 3;

struct Part {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;      // No row that starts here or later is read.
  std::uint32_t reached = 0;  // Past `end` if that lay inside a quoted cell.
  Vector<TextCell> rewritten;
  std::optional<Fault> fault{};
};

class CsvReader {
 public:
  CsvReader(Heap& heap, const SourceFile& file, const CsvOptions& options)
      : heap_(heap),
        shared_heap_(heap),
        file_(file),
        options_(options),
        text_(file.text),
        dialect_(find_dialect(file, options)),
        parts_(&heap.budget()),
        rows_(&heap.budget()),
        kept_(&heap.budget()),
        builders_(&heap.budget()) {}

  Value read() {
    plan_parts(read_header());
    choose_columns();
    for_each_part([&](unsigned number) { read_part(number); });
    mend_parts();
    Table* table = make_table();
    drop_unused_columns(*table);
    return wrap_table(table);
  }

 private:
  std::uint32_t size() const { return static_cast<std::uint32_t>(text_.size()); }
  void for_each_part(const std::function<void(unsigned)>& work) const {
    run_in_parallel(static_cast<unsigned>(parts_.size()), work);
  }

  [[noreturn]] void refuse_header(std::string message, std::string note) const {
    throw Fault{Code::E018, std::move(message), std::move(note), &file_, dialect_.first_row};
  }

  [[noreturn]] void refuse_repeat(std::string_view name) const {
    if (name.empty())
      refuse_header(
          "more than one column has no name",
          "name them in the file or with `columns`; if this line is a title, leave it out with `skip`");
    refuse_header(fmt::format("two columns are named `{}`", name),
                  "rename one, in the file or with `columns`");
  }

  // Makes the shape, and gives the start of the rows of data.
  std::uint32_t read_header() {
    Vector<std::string_view> names(&heap_.budget());
    CellScanner scanner(text_, dialect_.separator, dialect_.first_row);
    for (bool goes_on = dialect_.first_row < size(); goes_on; goes_on = scanner.row_goes_on()) {
      const TextCell cell = read_checked_cell(scanner, file_);
      names.push_back(options_.headers ? trim_white_space(unescape_cell(heap_, text_, cell))
                                       : heap_.text(fmt::format("{}", names.size())));
    }
    if (options_.columns) {
      if (!names.empty() && names.size() != options_.columns->size()) {
        refuse_header(fmt::format("the file has {}, but `columns` names {}", counted(names.size(), "column"),
                                  options_.columns->size()),
                      "name every column, in the file's order");
      }
      names.assign(options_.columns->begin(), options_.columns->end());
    }
    std::uint32_t repeated = kNone;
    shape_ = make_shape(heap_, heap_.copy(names), &repeated);
    // Nameless columns at the end may yet turn out to be empty.
    const auto named = std::find_if_not(names.rbegin(), names.rend(), std::mem_fn(&std::string_view::empty));
    if (repeated != kNone && repeated < static_cast<std::size_t>(names.rend() - named))
      refuse_repeat(names[repeated]);
    return options_.headers ? scanner.at() : dialect_.first_row;
  }

  // Cuts the body at line ends, and gives each part room for a row on each of its lines.
  void plan_parts(std::uint32_t body) {
    const std::uint64_t bytes = size() - body;
    const std::uint64_t least = split_threshold(kBytesWorthAThread, 16);
    const std::uint64_t count =
        bytes < 2 * least ? 1 : std::min<std::uint64_t>(worker_count(options_.jobs), bytes / least);
    for (std::uint64_t i = 1; i <= count; ++i) {
      parts_.push_back(
          {.begin = i == 1 ? body : parts_.back().end,
           .end = i == count ? size() : next_line(text_, static_cast<std::size_t>(body + bytes * i / count)),
           .rewritten = Vector<TextCell>(&heap_.budget())});
    }
    rows_.resize(parts_.size());
    for_each_part([&](unsigned number) {
      const Part& part = parts_[number];
      const std::uint32_t lines = count_line_ends(text_.substr(part.begin, part.end - part.begin));
      // A row takes a byte for each cell, which bounds the room that blank lines can claim.
      const std::uint32_t full_rows = (part.end - part.begin) / std::max(shape_->size, 1U) + 1;
      rows_[number].count = std::min(lines + (part.end == size() ? 1 : 0), full_rows);
    });
    for (RowRange& rows : rows_) rows.first = std::exchange(room_, room_ + rows.count);
    offsets_ = heap_.array<std::uint32_t>(room_);
  }

  void choose_columns() {
    const bool keeps_all = !options_.is_wanted ||
                           std::uint64_t{room_} * shape_->size <= options_.most_cells_stored_whole ||
                           size() / room_ > kLongestRowToSearch;
    const bool has_choice = !keeps_all || room_ >= kFewestRowsForDictionary;
    Vector<std::uint32_t> wanted(&heap_.budget());
    for (std::uint32_t position = 0; has_choice && position < shape_->size; ++position) {
      if (!options_.is_wanted || options_.is_wanted(shape_->keys[position])) wanted.push_back(position);
    }
    const Vector<ColumnKind> kinds =
        guess_column_kinds(format_with(wanted), parts_[0].begin, room_, heap_.budget());
    for (std::uint32_t position = 0, number = 0; position < shape_->size; ++position) {
      const bool is_wanted = number < wanted.size() && wanted[number] == position;
      const ColumnKind kind = is_wanted ? kinds[number++] : ColumnKind::Text;
      if (!keeps_all && kind == ColumnKind::Text && (!is_wanted || position < kNearPositions)) continue;
      kept_.push_back(position);
      builders_.emplace_back(shared_heap_, text_.data(), rows_, kind);
    }
  }

  RowFormat format_with(std::span<const std::uint32_t> kept) const {
    return {&file_, dialect_.separator, options_.headers, shape_->size, kept};
  }

  // A part that began inside a quoted cell reads nonsense, so its fault waits until that is known.
  void read_part(unsigned number) {
    Part& part = parts_[number];
    part.rewritten.clear();
    part.fault.reset();
    for (ColumnBuilder& builder : builders_) builder.begin(number);
    RowReader reader(format_with(kept_), part.begin, part.end, heap_.budget());
    std::uint32_t rows = 0;
    try {
      while (reader.read_batch()) {
        heap_.budget().check_clock();
        std::ranges::copy(reader.offsets(), offsets_ + rows_[number].first + rows);
        rows += static_cast<std::uint32_t>(reader.offsets().size());
        for (std::size_t i = 0; i < builders_.size(); ++i) builders_[i].append(number, reader.cells(i));
        part.rewritten.insert(part.rewritten.end(), reader.rewritten().begin(), reader.rewritten().end());
      }
    } catch (Fault& fault) {
      part.fault = std::move(fault);
    }
    rows_[number].count = rows;
    part.reached = reader.reached();
  }

  // Reads again each part that began inside a quoted cell, and throws the first true fault.
  void mend_parts() {
    for (unsigned number = 0; number < parts_.size(); ++number) {
      Part& part = parts_[number];
      if (number > 0 && part.begin != parts_[number - 1].reached) {
        part.begin = parts_[number - 1].reached;
        read_part(number);
      }
      if (part.fault) throw std::move(*part.fault);
    }
  }

  Table* make_table() {
    Vector<TextCell>& rewritten = parts_[0].rewritten;
    for (const Part& part : std::span(parts_).subspan(1))
      rewritten.insert(rewritten.end(), part.rewritten.begin(), part.rewritten.end());
    const CsvSource* source = heap_.make(CsvSource(heap_, text_, dialect_.separator, rewritten));
    for_each_part([&](unsigned worker) {
      for (std::size_t i = worker; i < builders_.size(); i += parts_.size())
        builders_[i].merge_dictionaries(*source);
    });
    for_each_part([&](unsigned number) {
      for (ColumnBuilder& builder : builders_) builder.settle(number);
    });
    auto* columns = heap_.array<Column>(shape_->size);
    for (std::uint32_t position = 0; position < shape_->size; ++position)
      columns[position] = {.position = position, .kind = ColumnKind::Text};
    for (std::size_t i = 0; i < builders_.size(); ++i) columns[kept_[i]] = builders_[i].finish(rows_);
    close_gaps(offsets_, rows_);
    std::uint32_t rows = 0;
    for (const RowRange part : rows_) rows += part.count;
    heap_.tick_bytes(text_.size());
    return heap_.make(Table{.shape = shape_,
                            .columns = columns,
                            .rows = rows,
                            .offset_pages = paginate(heap_, offsets_, rows),
                            .file = &file_,
                            .text = text_.data(),
                            .source = source,
                            .separator = dialect_.separator,
                            .decimal = options_.decimal});
  }

  // A spreadsheet saves the columns that were once in use as separators at the end of each line.
  void drop_unused_columns(Table& table) {
    std::uint32_t width = shape_->size;
    if (width == 0 || !shape_->keys[width - 1].empty()) return;
    std::uint32_t used = width;
    while (used > 1 && shape_->keys[used - 1].empty()) --used;
    for (std::uint32_t row = 0; row < table.rows && used < width; ++row) {
      heap_.tick(width - used);
      for (std::uint32_t column = used; column < width; ++column) {
        if (table.cell(row, column).size() != 0) used = column + 1;
      }
    }
    std::uint32_t repeated = kNone;
    table.shape = make_shape(heap_, {shape_->keys, used}, &repeated);
    if (repeated != kNone) refuse_repeat(shape_->keys[repeated]);
  }

  Heap& heap_;
  SharedHeap shared_heap_;
  const SourceFile& file_;
  const CsvOptions& options_;
  std::string_view text_;
  CsvDialect dialect_;
  const Shape* shape_ = nullptr;
  Vector<Part> parts_;
  Vector<RowRange> rows_;   // For each part: at first its room, and then the rows that it read.
  std::uint32_t room_ = 0;  // Rows that each column can hold.
  std::uint32_t* offsets_ = nullptr;
  Vector<std::uint32_t> kept_;  // The positions of the columns that have a builder.
  std::pmr::deque<ColumnBuilder> builders_;
};

}  // namespace

Value read_csv(Heap& heap, const SourceFile& file, const CsvOptions& options) {
  return CsvReader(heap, file, options).read();
}

}  // namespace wcl::core
