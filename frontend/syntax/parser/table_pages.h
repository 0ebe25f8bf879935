// The rows of a written table, on their way into its columns. They gather on a workspace's stack of nodes,
// and become a page whenever there are `kPageRows` of them. A page needs nothing of the others, so threads
// can make them.
#pragma once

#include <span>

#include "frontend/syntax/parsed.h"

namespace wcl::core {

struct RowPage {
  std::span<const Value* const> columns;   // The cells of each. Those that are computed are Tag::Empty.
  std::span<const std::uint32_t> offsets;  // Where each row starts in the file.
  std::span<const Node> computed;
  std::span<const CellPlace> places;  // Of the computed cells, within the page.
  Contents contents;
  bool has_empty_cells = false;
};

// Takes the cells of the rows that start at `offsets` off the top of the stack of nodes.
RowPage make_page(Workspace& space, std::span<const std::uint32_t> offsets, std::uint32_t width);

// Gives the literal its rows, and appends its computed cells to the stack of nodes. All pages but the last
// are full.
void join_pages(Workspace& space, std::span<const RowPage> pages, TableLiteral& literal);

}  // namespace wcl::core
