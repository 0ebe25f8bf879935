#include "frontend/syntax/outline.h"

#include "frontend/syntax/parsed.h"
#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

// Small enough that a piece's tokens and values stay in the processor's cache.
constexpr std::size_t kPieceBytes = std::size_t{32} << 10;

void parse_in_pieces(const SourceFile& file, Outline& piece, std::size_t piece_bytes,
                     std::span<const std::string> function_macros, const std::function<void()>& see) {
  Budget budget{Limits()};
  Heap heap(budget);
  Interner names(budget);
  std::vector<const Name*> macros;
  for (const std::string& name : function_macros) macros.push_back(names.intern(name));
  heap.allocate(1);
  char* const mark = heap.top();
  piece.reports = {};
  for (std::size_t begin = 0, stop = 0; stop < file.text.size() && !piece.reports.is_crowded();) {
    piece.tokens.clear();
    piece.extents.clear();
    Workspace workspace(heap, heap, names);
    ParsedFile parsed(budget);
    parsed.reports = std::move(piece.reports);
    try {
      stop = parse_file(workspace, file, {macros, &piece, begin, stop + piece_bytes}, parsed);
    } catch (const Fault& fault) {
      parsed.reports.add({fault.code, file.loc(begin), fault.message});
      stop = file.text.size();
    }
    piece.reports = std::move(parsed.reports);
    // From the last token on, so that the parser sees whether the next one starts a line.
    if (!piece.tokens.empty()) begin = piece.tokens.back().range.end;
    see();
    heap.rewind(mark);
  }
}

}  // namespace

Outline outline_of(const SourceFile& file, std::span<const std::string> function_macros) {
  Outline outline;
  parse_in_pieces(file, outline, file.text.size(), function_macros, [] {});
  return outline;
}

void scan_outline(const SourceFile& file, Outline& piece, const std::function<void()>& see) {
  // One item may be the whole file. Room that is never touched costs nothing, and growing would copy.
  piece.tokens.reserve(file.text.size() / 3);
  piece.extents.reserve(file.text.size() / 6);
  parse_in_pieces(file, piece, kPieceBytes, {}, see);
}

}  // namespace wcl::core
