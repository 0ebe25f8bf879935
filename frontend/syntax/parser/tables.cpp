// Tables. Rows gather on the node stack, a page at a time, and are turned into columns from there.
#include "frontend/syntax/parser/parser.h"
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
void Parser::row() {
  const Setting lines(lines_, Lines::End);
  take(at_ + 1, TokenRole::Bar);
  do {
    const char* begin = at_;
    after_heredoc_ = false;
    const Node cell = *at_ == '|' ? Value(Tag::Empty) : expression();
    if (outline_) [[unlikely]]
      outline_->extents.push_back({{offset(begin), offset(std::max(begin, last_end_))}, Construct::Cell});
    space_.nodes.push_back(cell);
    if (*at_ != '|' || (starts_line_ && !after_heredoc_)) [[unlikely]] {
      if (starts_line_) refuse(Code::E002, last_end_, "this row does not end in `|`", "a row is one line");
      unexpected("`|`");
    }
    if (at_[1] == '|') [[unlikely]]
      refuse(Code::E001, at_, "`||` is the operator", "an empty cell is `| |`");
    take(at_ + 1, TokenRole::Bar);
  } while (!starts_line_ && *at_ != '}' && !at_end());
}

Node Parser::table_body(TableLiteral& literal, Loc at) {
  const std::size_t first = space_.nodes.size();
  space_.nodes.push_back(Value::internal(&literal));
  literal.table.file = &file_;
  std::vector<Field> columns;
  TableBuilder builder(space_, literal);
  each_in_braces([&] {
    const char* begin = at_;
    if (*at_ != '|') {
      if (literal.table.rows > 0) unexpected("a row", "a table's columns come before its rows");
      columns.push_back(field(leading_decorators(false)));
      if (find_decorator(columns.back().decorators, DecoratorKind::Sensitive))
        parsed_.sensitive_names.push_back(columns.back().name);
      ++literal.width;
      return extent(Construct::Field, begin);
    }
    const std::size_t before = space_.nodes.size();
    row();
    extent(Construct::Row, begin);
    const std::size_t count = space_.nodes.size() - before;
    if (literal.width == 0) literal.width = static_cast<std::uint32_t>(count);
    if (count == literal.width) [[likely]]
      return builder.add_row(offset(begin));
    space_.nodes.truncate(before);
    report(Code::E001, begin,
           fmt::format("this row has {}, but the table has {}", counted(count, "cell"),
                       counted(literal.width, "column")));
  });
  builder.finish();
  if (!columns.empty())
    literal.columns = space_.heap.make(Schema{.loc = at, .fields = space_.heap.copy(columns)});
  return reduce(Syntax::Table, at, first);
}

void Parser::table(const char* begin, Decorators decorators, bool is_partial) {
  take(at_ + 5, TokenRole::Keyword);
  const char* name_at = at_;
  if (*at_ != '"' && *at_ != '#' && !is_word_start(*at_)) unexpected("the table's name");
  const Node written = *at_ == '"' ? string(TokenRole::Definition) : id(TokenRole::Definition);
  if (!written.is_constant()) refuse(Code::E001, name_at, "a table's name cannot be computed");
  const Name* name = space_.names.intern(written.value().text());
  TableLiteral& literal = *space_.heap.make<TableLiteral>();
  decorators = trailing_decorators(decorators);
  if (accept(':', TokenRole::Assign)) literal.schema_name = expect_label(TokenRole::Type, "a schema's name");
  decorators = trailing_decorators(decorators);
  Node rows;
  if (accept('=', TokenRole::Assign)) {
    const char* value_at = at_;
    rows = make(Syntax::Table, loc(name_at), {Value::internal(&literal), expression()}, true);
    extent(Construct::Value, value_at);
    decorators = trailing_decorators(decorators);
  } else {
    rows = table_body(literal, loc(name_at));
  }
  add(ItemKind::Table, name, rows.value(), loc(name_at), decorators).item.flags =
      is_partial ? Item::kPartial : 0U;
  extent(Construct::Table, begin);
}

}  // namespace wcl::core
