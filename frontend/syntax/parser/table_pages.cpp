#include "frontend/syntax/parser/table_pages.h"

namespace wcl::core {

RowPage make_page(Workspace& space, std::span<const std::uint32_t> offsets, std::uint32_t width) {
  const auto count = static_cast<std::uint32_t>(offsets.size());
  const std::size_t first = space.nodes.size() - std::size_t{count} * width;
  const Value** columns = space.syntax.array<const Value*>(width);
  Vector<Node> computed(&space.heap.budget());
  Vector<CellPlace> places(&space.heap.budget());
  RowPage page{};
  for (std::uint32_t column = 0; column < width; ++column) {
    auto* const cells = space.heap.array<Value>(count);
    columns[column] = cells;
    const Node* const nodes = space.nodes.data() + first + column;
    for (std::uint32_t row = 0; row < count; ++row) {
      const Node cell = nodes[std::size_t{row} * width];
      cells[row] = cell.value();
      if (cell.value().tag() <= Tag::Symbol) [[likely]]
        continue;
      if (cell.is_constant()) {
        page.contents.add(cell.value());
        page.has_empty_cells |= cell.value().is(Tag::Empty);
      } else {
        cells[row] = Value(Tag::Empty);
        computed.push_back(cell);
        places.push_back({row, column});
      }
    }
  }
  space.nodes.truncate(first);
  page.columns = {columns, width};
  page.offsets = space.heap.copy(offsets);
  page.computed = space.syntax.copy(computed);
  page.places = space.syntax.copy(places);
  return page;
}

void join_pages(Workspace& space, std::span<const RowPage> pages, TableLiteral& literal) {
  Heap& heap = space.heap;
  auto* const columns = heap.array<Column>(literal.width);
  for (std::size_t column = 0; column < literal.width; ++column) {
    const Value** cells = heap.array<const Value*>(pages.size() + 1);
    for (std::size_t page = 0; page < pages.size(); ++page) cells[page] = pages[page].columns[column];
    columns[column] = {.value_pages = cells};
  }
  const std::uint32_t** offsets = heap.array<const std::uint32_t*>(pages.size());
  literal.table.columns = columns;
  literal.table.offset_pages = offsets;
  Vector<CellPlace> places(&heap.budget());
  Contents contents;
  for (const RowPage& page : pages) {
    assert(literal.table.rows % kPageRows == 0);
    *offsets++ = page.offsets.data();
    for (const CellPlace place : page.places)
      places.push_back({literal.table.rows + place.row, place.column});
    space.nodes.append(page.computed);
    contents.add_elements_of(page.contents.wrap(Tag::Row, nullptr, 0));
    literal.has_empty_cells |= page.has_empty_cells;
    literal.table.rows += static_cast<std::uint32_t>(page.offsets.size());
  }
  literal.value = wrap_table(&literal.table, contents);
  literal.computed = heap.copy(places);
}

}  // namespace wcl::core
