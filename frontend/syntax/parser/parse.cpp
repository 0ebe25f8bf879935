// The ways into the parsers: a file, a fragment of text, and an example.
#include "frontend/syntax/parser/item_parser.h"

namespace wcl::core {

std::size_t parse_file(Workspace& workspace, const SourceFile& file, const ParseOptions& options,
                       ParsedFile& parsed) {
  ItemParser parser(Scanner(workspace, file, options.begin, parsed.reports, options.outline), options,
                    parsed);
  Scanner& in = parser.in();
  workspace.nodes.clear();
  workspace.items.clear();
  try {
    in.skip_trivia();
    while (!in.at_end() && in.offset(in.at()) < options.end) {
      in.recovering([&parser] { parser.item(); });
      assert(workspace.nodes.size() == 0);
      workspace.heap.tick();
    }
  } catch (const AbandonFile&) {
    parsed.items = {};
    return file.text.size();
  }
  // A long list is handed over whole; a short one is copied, so that the next file finds the room again.
  if (constexpr std::size_t kLong = 1024; workspace.items.size() > kLong) {
    parsed.long_items.swap(workspace.items);
    parsed.items = parsed.long_items;
    // The next piece of this file most likely has as many, and growing by steps would touch twice the memory.
    if (!in.at_end()) workspace.items.reserve(parsed.items.size() + parsed.items.size() / 8);
  } else {
    parsed.items = workspace.syntax.copy(workspace.items);
  }
  return in.offset(in.at());
}

Node parse_fragment(Workspace& workspace, std::string_view text, Snippet what, Loc loc) {
  SourceFile file;
  file.text = text;
  ParsedFile parsed(workspace.heap.budget());
  ExpressionParser parser(Scanner(workspace, file, 0, parsed.reports, nullptr), parsed);
  Scanner& in = parser.scanner();
  in.read_as_fragment(loc);
  workspace.nodes.clear();
  Node node;
  try {
    in.skip_trivia();
    node = what == Snippet::Pipeline ? parser.pipeline(true) : parser.expression();
    if (!in.at_end()) in.unexpected("the end of the text");
  } catch (const AbandonItem&) {  // Reported, as is the next.
  } catch (const AbandonFile&) {
  }
  if (!parsed.reports.has_errors()) return node;
  const Report& first = parsed.reports.all().front();
  const std::size_t column = count_code_points(text.substr(0, in.offset(in.at()))) + 1;
  throw Fault{first.code, fmt::format("{}, at character {}", first.message, column),
              first.notes.empty() ? "" : first.notes[0].text};
}

void skip_example(Scanner& in, const ParseOptions& options) {
  Workspace& workspace = in.workspace();
  ParsedFile ignored(workspace.heap.budget());
  ItemParser example(in.aside(in.at(), ignored.reports, in.outline()), options, ignored);
  const std::size_t first = workspace.items.size();
  const auto rejoin = [&] {
    workspace.items.truncate(first);
    in.resume_after(example.in());
  };
  try {
    example.body_items();
  } catch (...) {
    rejoin();
    throw;
  }
  rejoin();
}

}  // namespace wcl::core
