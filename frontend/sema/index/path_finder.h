// From a path through the output, such as `service.api.ports[0]`, to the places in the text that may give it.
//
// It reads the same indexes as the language server, and asks `TextBinder` which macros add to a block. It
// follows no variable, since editing a variable would change its other uses too. The text must have no syntax
// error.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "frontend/sema/index/text_binder.h"
#include "frontend/syntax/outline_tree.h"
#include "runtime/fault/suggest.h"
#include "runtime/value/path.h"

namespace wcl::sema {

struct FilePlace {
  const core::SourceFile* file = nullptr;
  std::uint32_t offset = 0;

  core::Position position() const { return core::position_of(file->text, offset); }
  // As `file:line:column`.
  std::string spell() const;
};

// What is known of a match from the constructs around it.
struct Surroundings {
  enum class Maker : std::uint8_t { Nothing, Loop, Macro };

  Maker maker = Maker::Nothing;  // The outermost.
  FilePlace made_at{};           // The loop, or the macro's use.
  FilePlace block{};             // The kind of the innermost block.
  bool is_guess = false;         // It holds only if the evaluated path leads through `block`.
};

// It points into its source file, and not into an index.
struct Match {
  enum class Kind : std::uint8_t {
    Value,  // An attribute, a map's entry, a list's element, or a table with `=`.
    Cell,
    Block,
    Table,
    Row,
    Computed,  // An expression or table that gives the target among other things.
    Group,     // A block with an ID, of which the path names only the kind.
    Variable,  // A `let`, which no path names.
  };

  Kind kind;
  Surroundings around;
  FilePlace place;
  TextRange value{0, 0};
  // The text that it takes, in order: each decorator before it, and then itself. A cell has none.
  std::vector<TextRange> parts{};

  bool is_whole() const { return kind < Kind::Computed; }
};

class PathFinder {
 public:
  // The path is not empty. Without a binder, macros are not followed.
  PathFinder(std::span<const core::PathStep> path, TextBinder* binder);

  // Takes the top-level items of a file, at once or a few at a time, and the entry file first.
  void search(const Index& items);
  // False if `search` would learn nothing from these items, so that they need no index.
  bool needs(const core::OutlineTree& items) const;

  std::vector<Match>& matches() { return matches_; }
  // Whether a macro or another fragment of a block may have a say in a match.
  bool needs_all_files() const { return needs_all_files_; }
  // With a binder: "did you mean" for the last step that was looked for, or empty.
  std::string suggestion() const { return suggestion_ ? suggestion_->note() : ""; }

 private:
  using Tokens = std::span<const Token>;

  // The search for one step of the path in one scope.
  struct Level {
    std::size_t step = 0;
    std::uint32_t unnamed = 0;  // The blocks so far that have the wanted kind and no ID.
    bool is_counted = true;     // Nothing so far can have made more or fewer of them.
  };

  void search_region(const Region& body, Level& level, const Surroundings& around);
  void search_item(const Declaration& item, Level& level, const Surroundings& around);
  void search_macros(const Declaration& user, Level& level, const Surroundings& around);
  void search_block(const Declaration& block, Level& level, Surroundings around);
  void enter_block(const Declaration& block, std::size_t step, const Surroundings& around);
  void search_table(const Declaration& table, std::size_t step, const Surroundings& around);
  void search_value(const Index& file, Tokens value, std::size_t step, Match holder);
  // Whether the step is this key. If not, it may be a misspelling of it.
  bool is_wanted(std::size_t step, const std::string& key);
  Match match_item(const Declaration& item, Match::Kind kind, const Surroundings& around);

  std::span<const core::PathStep> path_;
  TextBinder* binder_;
  Level top_;
  std::size_t depth_ = 0;
  // Each macro that was followed, with the step and the block for which it was.
  std::set<std::tuple<const Declaration*, std::size_t, const core::SourceFile*, std::uint32_t>> followed_;
  std::vector<Match> matches_;
  bool needs_all_files_ = false;
  std::size_t deepest_step_ = 0;
  std::optional<core::Suggestion> suggestion_;
};

// The ID of a block in an outline.
BlockId block_id_of(const core::OutlineTree& tree, core::OutlineTree::Node block);

}  // namespace wcl::sema
