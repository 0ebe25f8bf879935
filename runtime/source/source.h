// Source text: decoding, and places in it.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/memory/budget.h"
#include "runtime/source/files.h"

namespace wcl::core {

// A place in any file of a program: the file's `base` plus an offset into its text.
enum class Loc : std::uint32_t { None = 0 };

enum class Encoding : std::uint8_t { Utf8, Utf8WithMark, Utf16Little, Utf16Big, Windows1252, Latin1 };

struct SourceFile {
  std::string name;  // As diagnostics show it.
  std::string path;  // Resolved; empty if the text came from no file.
  // Valid UTF-8 with no byte-order mark and only `\n` for line ends, and then kPadding zero bytes.
  std::string_view text;
  std::shared_ptr<const void> owner;
  Encoding encoding = Encoding::Utf8;  // As it was saved.
  std::uint32_t base = 1;
  std::uint32_t order = 0;  // Among the program's files, by first import.
  Loc imported_at = Loc::None;
  bool is_library = false;  // Or imported by one: its own imports may leave the root.

  Loc loc(std::size_t offset) const { return static_cast<Loc>(base + offset); }
  std::uint32_t offset(Loc place) const { return static_cast<std::uint32_t>(place) - base; }
  bool holds(Loc place) const { return offset(place) <= text.size(); }
};

// Sets the file's text, charging the budget for it. `assumed` counts only if the bytes have no mark.
// Bytes that are not text throw E004 at their place, and the file then holds the text before them.
void decode(SourceFile& file, FileBytes bytes, Budget& budget, Encoding assumed = Encoding::Utf8);
// The same for UTF-8 alone, but the text keeps its line ends and its byte-order mark.
void decode_exactly(SourceFile& file, FileBytes bytes, Budget& budget);

bool is_utf8(std::string_view bytes);
// Writes at most four bytes and gives their end.
char* write_utf8(char* out, char32_t code_point);
std::size_t count_code_points(std::string_view text);

// Both count from 1, the column in code points.
struct Position {
  std::uint32_t line;
  std::uint32_t column;
};
Position position_of(std::string_view text, std::size_t offset);

// The files of one program.
class SourceSet {
 public:
  // Gives the file its `base`. Threads may call this together.
  SourceFile& add(std::unique_ptr<SourceFile> file);
  // Null for Loc::None. Takes no lock: call it when nothing adds.
  const SourceFile* file_at(Loc place) const;
  const std::vector<std::unique_ptr<SourceFile>>& files() const { return files_; }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<SourceFile>> files_;
  std::uint64_t next_base_ = 1;
};

}  // namespace wcl::core
