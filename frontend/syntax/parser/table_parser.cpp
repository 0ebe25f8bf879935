#include "frontend/syntax/parser/table_parser.h"

#include <atomic>
#include <deque>
#include <optional>
#include <vector>

#include "runtime/fault/counted.h"
#include "runtime/fault/fault.h"
#include "runtime/platform/parallel.h"

namespace wcl::core {
namespace {

// Fewer cells are parsed before a thread has started.
constexpr std::size_t kCellsWorthAThread = 16'384;

// Takes the cells from the cursor on that hold just a plain literal. Gives whether they have ended the row.
[[gnu::flatten]] bool take_plain_cells(Scanner& in) {
  Stack<Node>& nodes = in.workspace().nodes;
  const char* last_bar = nullptr;
  const char* at = in.at();
  for (;;) {
    Value value;
    const char* bar = read_plain_literal(at, value);
    if (!bar || *bar != ' ') break;
    if (*++bar == ' ') bar = skip_spaces(bar);
    if (*bar != '|') break;
    if (bar[1] == '\n') {
      nodes.push_back(value);
      in.take_many(bar - 1, bar, false);
      in.take(bar + 1, TokenRole::Bar);
      return true;
    }
    if (bar[1] != ' ') break;
    nodes.push_back(value);
    last_bar = bar;
    at = bar[2] == ' ' ? skip_spaces(bar + 2) : bar + 2;
  }
  if (!last_bar) return false;
  in.take_many(last_bar - 1, last_bar, false);
  in.take(last_bar + 1, TokenRole::Bar);
  return in.starts_line() || in.peek() == '}' || in.at_end();
}

// Appends the cells of the row at the cursor to the stack of nodes, and gives their number.
std::size_t parse_row(ExpressionParser& expressions) {
  Scanner& in = expressions.scanner();
  Stack<Node>& nodes = in.workspace().nodes;
  const std::size_t first = nodes.size();
  const auto lines = in.with_lines(Lines::End);
  in.take(in.at() + 1, TokenRole::Bar);
  do {
    if (!in.outline() && take_plain_cells(in)) break;
    const char* begin = in.at();
    expressions.forget_heredoc();
    const Node cell = in.peek() == '|' ? Value(Tag::Empty) : expressions.expression();
    if (in.outline()) [[unlikely]]
      in.outline()->extents.push_back(
          {{in.offset(begin), in.offset(std::max(begin, in.last_end()))}, Construct::Cell});
    nodes.push_back(cell);
    if (in.peek() != '|' || (in.starts_line() && !expressions.has_read_heredoc())) [[unlikely]] {
      if (in.starts_line())
        in.refuse(Code::E002, in.last_end(), "this row does not end in `|`", "a row is one line");
      in.unexpected("`|`");
    }
    if (in.peek(1) == '|') [[unlikely]]
      in.refuse(Code::E001, in.at(), "`||` is the operator", "an empty cell is `| |`");
    in.take(in.at() + 1, TokenRole::Bar);
  } while (!in.starts_line() && in.peek() != '}' && !in.at_end());
  return nodes.size() - first;
}

// Where the pages seem to start, from the row at `at` on, while each line is a row, a comment or blank.
std::vector<const char*> likely_page_starts(const char* at) {
  std::vector<const char*> starts;
  for (std::size_t rows = 0; *at == '|' || *at == '\n' || *at == '#' || (at[0] == '/' && at[1] == '/');) {
    if (*at == '|' && rows++ % kPageRows == 0) starts.push_back(at);
    at = find_any<'\n'>(at);
    if (*at == '\n') at = skip_blanks(at + 1);
  }
  return starts;
}

// A page of rows that some thread parses, with all else that the parser notes on its way.
struct Piece {
  explicit Piece(Budget& budget) : parsed(budget) {}

  ParsedFile parsed;
  std::optional<RowPage> page;  // Unset unless it has no error, and ends where the next one starts.
  const char* last_end = nullptr;
};

void parse_piece(const Scanner& scanner, const char* end, std::uint32_t width, Piece& piece) {
  ExpressionParser parser(scanner, piece.parsed);
  Scanner& in = parser.scanner();
  Workspace& space = in.workspace();
  const std::size_t first = space.nodes.size();
  std::array<std::uint32_t, kPageRows> offsets;
  std::size_t rows = 0;
  // The table's own parser goes through a faulty page again, and reports what it meets.
  try {
    for (; rows < kPageRows && in.peek() == '|'; ++rows) {
      offsets[rows] = in.offset(in.at());
      if (parse_row(parser) != width) break;
    }
    if (rows == kPageRows && in.at() == end && !piece.parsed.reports.has_errors())
      piece.page = make_page(space, offsets, width);
  } catch (const AbandonItem&) {
  } catch (const AbandonFile&) {
  } catch (const Fault&) {
  }
  piece.last_end = in.last_end();
  space.nodes.truncate(first);
}

}  // namespace

bool TableParser::share_pages(std::uint32_t width, Vector<RowPage>& pages) {
  const std::vector<const char*> starts = likely_page_starts(in().at());
  const std::size_t count = starts.size() - 1;
  const std::size_t threads =
      std::min({helpers_.size() + 1, count, count * kPageRows * width / split_threshold(kCellsWorthAThread)});
  if (threads < 2) return true;
  std::deque<Piece> pieces;
  while (pieces.size() < count) pieces.emplace_back(space().heap.budget());
  std::atomic<std::size_t> next = 0;
  run_in_parallel(static_cast<unsigned>(threads), [&](unsigned number) {
    Workspace& own = number == 0 ? space() : *helpers_[number - 1];
    for (std::size_t i = next++; i < count; i = next++) {
      own.heap.tick(std::uint64_t{kPageRows} * width);
      parse_piece(in().apart(own, starts[i], pieces[i].parsed.reports), starts[i + 1], width, pieces[i]);
      if (!pieces[i].page) next = count;
    }
  });
  for (std::size_t i = 0; i < count; ++i) {
    const Piece& piece = pieces[i];
    if (!piece.page) return false;
    pages.push_back(*piece.page);
    parsed_.take_notes_of_expressions(piece.parsed);
    in().take_many(piece.last_end, starts[i + 1], true);
  }
  return true;
}

Node TableParser::table_body(TableLiteral& literal, Loc at) {
  const std::size_t first = space().nodes.size();
  space().nodes.push_back(Node::of(&literal));
  literal.table.file = &in().file();
  std::vector<Field> columns;
  Vector<RowPage> pages(&space().heap.budget());
  Stack<std::uint32_t> offsets(&space().heap.budget());  // Of the rows that are in no page yet.
  bool may_share = !helpers_.empty() && !in().outline();
  in().each_in_braces([&] {
    const char* begin = in().at();
    if (in().peek() != '|') {
      if (!offsets.empty() || !pages.empty())
        in().unexpected("a row", "a table's columns come before its rows");
      columns.push_back(declarations_.field(declarations_.leading_decorators()));
      if (find_decorator(columns.back().decorators, DecoratorKind::Sensitive))
        parsed_.sensitive_names.push_back(columns.back().name);
      ++literal.width;
      return in().extent(Construct::Field, begin);
    }
    const std::size_t count = parse_row(expressions_);
    in().extent(Construct::Row, begin);
    if (literal.width == 0) literal.width = static_cast<std::uint32_t>(count);
    if (count != literal.width) [[unlikely]] {
      space().nodes.truncate(space().nodes.size() - count);
      return in().report(Code::E001, begin,
                         fmt::format("this row has {}, but the table has {}", counted(count, "cell"),
                                     counted(literal.width, "column")));
    }
    offsets.push_back(in().offset(begin));
    if (offsets.size() < kPageRows) return;
    pages.push_back(make_page(space(), offsets, literal.width));
    offsets.clear();
    if (may_share && in().peek() == '|') may_share = share_pages(literal.width, pages);
  });
  if (!offsets.empty()) pages.push_back(make_page(space(), offsets, literal.width));
  join_pages(space(), pages, literal);
  if (!columns.empty())
    literal.columns = space().heap.make(Schema{.loc = at, .fields = space().heap.copy(columns)});
  return space().reduce(Syntax::Table, at, first);
}

}  // namespace wcl::core
