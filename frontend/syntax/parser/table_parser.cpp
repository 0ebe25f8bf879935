// Rows gather on the node stack, a page at a time, and are turned into columns from there.
#include "frontend/syntax/parser/table_parser.h"
#include "runtime/fault/counted.h"

namespace wcl::core {
namespace {

class TableBuilder {
 public:
  TableBuilder(Workspace& space, TableLiteral& literal)
      : space_(space),
        literal_(literal),
        first_(space.nodes.size()),
        pages_(&space.heap.budget()),
        offsets_(&space.heap.budget()),
        offset_pages_(&space.heap.budget()),
        computed_(&space.heap.budget()),
        places_(&space.heap.budget()) {}

  // The row's cells are the last on the node stack.
  void add_row(std::uint32_t offset) {
    offsets_.push_back(offset);
    if (++literal_.table.rows % kPageRows == 0) flush_page();
  }

  // Leaves the computed cells on the node stack, column by column within each page.
  void finish() {
    if (!offsets_.empty()) flush_page();
    Heap& heap = space_.heap;
    const std::size_t width = literal_.width;
    auto* columns = heap.array<Column>(width);
    for (std::size_t column = 0; column < width; ++column) {
      const Value** pages = heap.array<const Value*>(offset_pages_.size() + 1);
      for (std::size_t page = 0; page < offset_pages_.size(); ++page)
        pages[page] = pages_[page * width + column];
      columns[column] = {.value_pages = pages};
    }
    literal_.table.columns = columns;
    literal_.table.offset_pages = heap.copy(offset_pages_).data();
    literal_.value = wrap_table(&literal_.table, contents_);
    literal_.computed = heap.copy(places_);
    space_.nodes.append(computed_);
  }

 private:
  void flush_page() {
    const auto count = static_cast<std::uint32_t>(offsets_.size());
    const std::size_t width = literal_.width;
    const Node* cells = space_.nodes.data() + first_;
    for (std::uint32_t column = 0; column < width; ++column) {
      auto* page = space_.heap.array<Value>(count);
      pages_.push_back(page);
      for (std::uint32_t row = 0; row < count; ++row) {
        const Node cell = cells[row * width + column];
        page[row] = cell.value();
        if (cell.value().tag() <= Tag::Symbol) [[likely]]
          continue;
        if (cell.is_constant()) {
          contents_.add(cell.value());
          literal_.has_empty_cells |= cell.value().is(Tag::Empty);
        } else {
          page[row] = Value(Tag::Empty);
          computed_.push_back(cell);
          places_.push_back({literal_.table.rows - count + row, column});
        }
      }
    }
    offset_pages_.push_back(space_.heap.copy(offsets_).data());
    offsets_.clear();
    space_.nodes.truncate(first_);
  }

  Workspace& space_;
  TableLiteral& literal_;
  std::size_t first_;
  Vector<const Value*> pages_;  // For each page of rows, one for each column.
  Vector<std::uint32_t> offsets_;
  Vector<const std::uint32_t*> offset_pages_;
  Vector<Node> computed_;
  Vector<CellPlace> places_;
  Contents contents_;
};

}  // namespace

// Appends the row's cells to the nodes.
void TableParser::row() {
  const auto lines = in().with_lines(Lines::End);
  in().take(in().at() + 1, TokenRole::Bar);
  do {
    const char* begin = in().at();
    expressions_.forget_heredoc();
    const Node cell = in().peek() == '|' ? Value(Tag::Empty) : expressions_.expression();
    if (in().outline()) [[unlikely]]
      in().outline()->extents.push_back(
          {{in().offset(begin), in().offset(std::max(begin, in().last_end()))}, Construct::Cell});
    space().nodes.push_back(cell);
    if (in().peek() != '|' || (in().starts_line() && !expressions_.has_read_heredoc())) [[unlikely]] {
      if (in().starts_line())
        in().refuse(Code::E002, in().last_end(), "this row does not end in `|`", "a row is one line");
      in().unexpected("`|`");
    }
    if (in().peek(1) == '|') [[unlikely]]
      in().refuse(Code::E001, in().at(), "`||` is the operator", "an empty cell is `| |`");
    in().take(in().at() + 1, TokenRole::Bar);
  } while (!in().starts_line() && in().peek() != '}' && !in().at_end());
}

Node TableParser::table_body(TableLiteral& literal, Loc at) {
  const std::size_t first = space().nodes.size();
  space().nodes.push_back(Node::of(&literal));
  literal.table.file = &in().file();
  std::vector<Field> columns;
  TableBuilder builder(space(), literal);
  in().each_in_braces([&] {
    const char* begin = in().at();
    if (in().peek() != '|') {
      if (literal.table.rows > 0) in().unexpected("a row", "a table's columns come before its rows");
      columns.push_back(declarations_.field(declarations_.leading_decorators()));
      if (find_decorator(columns.back().decorators, DecoratorKind::Sensitive))
        parsed_.sensitive_names.push_back(columns.back().name);
      ++literal.width;
      return in().extent(Construct::Field, begin);
    }
    const std::size_t before = space().nodes.size();
    row();
    in().extent(Construct::Row, begin);
    const std::size_t count = space().nodes.size() - before;
    if (literal.width == 0) literal.width = static_cast<std::uint32_t>(count);
    if (count == literal.width) [[likely]]
      return builder.add_row(in().offset(begin));
    space().nodes.truncate(before);
    in().report(Code::E001, begin,
                fmt::format("this row has {}, but the table has {}", counted(count, "cell"),
                            counted(literal.width, "column")));
  });
  builder.finish();
  if (!columns.empty())
    literal.columns = space().heap.make(Schema{.loc = at, .fields = space().heap.copy(columns)});
  return space().reduce(Syntax::Table, at, first);
}

}  // namespace wcl::core
