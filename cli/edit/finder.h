// The places in source text that a PATH may mean.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "cli/project.h"
#include "runtime/fault/suggest.h"
#include "vm/engine.h"

namespace wcl::cli {

struct Place {
  const core::SourceFile* file = nullptr;
  std::uint32_t offset = 0;

  core::Position position() const { return core::position_of(file->text, offset); }
  // As `file:line:column`.
  std::string spell() const;
};

// An item of a block with those next to it, which alone could be misread after a change to it.
struct Neighbourhood {
  core::TextRange range;
  bool closes_block;  // It ends with the block's brace.
};

// What is known of a match from the constructs around it.
struct Setting {
  enum class Maker : std::uint8_t { Nothing, Loop, Macro };

  Maker maker = Maker::Nothing;           // The outermost.
  Place made_at{};                        // The loop, or the macro's use.
  Place block{};                          // The kind of the innermost block.
  bool is_guess = false;                  // It holds only if the evaluated path leads through `block`.
  std::optional<Neighbourhood> around{};  // None outside all blocks.
};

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
  Setting setting;
  Place place;
  core::TextRange value{0, 0};
  // What removing it takes, in order: each decorator before it, itself, and a comma.
  std::vector<core::TextRange> parts{};

  bool is_whole() const { return kind < Kind::Computed; }
};

// A block's header, as far as it can be read without evaluating.
struct BlockHeader {
  enum class Id : std::uint8_t { None, Bare, Quoted, Computed };

  BlockHeader(const core::OutlineTree& tree, core::OutlineTree::Node block);

  bool is_partial = false;
  Id id_form = Id::None;
  std::string id;
};

class Finder {
 public:
  // Without a project, macros are not followed.
  Finder(std::span<const core::PathStep> path, const Project* project) : path_(path), project_(project) {}

  // Takes the top-level items of a file, at once or a few at a time.
  void search(const core::SourceFile& file, const core::OutlineTree& tree);

  std::vector<Match>& matches() { return matches_; }
  // Whether a macro or another fragment of a block may have a say in a match.
  bool needs_project() const { return needs_project_; }
  // With a project: "did you mean" for the last step that was looked for, or empty.
  std::string suggestion() const { return suggestion_ ? suggestion_->note() : ""; }

 private:
  using Node = core::OutlineTree::Node;
  using Tokens = std::span<const core::Outline::Token>;

  // A body in which one step of the path is looked for.
  struct Scope {
    std::size_t step = 0;
    std::uint32_t unnamed = 0;  // The blocks so far that have the wanted kind and no ID.
    bool is_counted = true;     // Nothing so far can have made more or fewer of them.
  };
  struct Source {
    const core::SourceFile& file;
    const core::OutlineTree& tree;
  };

  void search_items(Source source, Node parent, Scope& scope, Setting setting);
  void search_item(Source source, Node item, Scope& scope, Setting setting);
  void search_macro(const std::string& name, Place use, Scope& scope, Setting setting);
  void search_block(Source source, Node block, Scope& scope, Setting setting);
  void enter_block(Source source, Node block, std::size_t step, Setting setting);
  void search_table(Source source, Node table, std::size_t step, Setting setting);
  void search_value(Source source, Tokens value, std::size_t step, Match holder);
  // Whether the step is this key. If not, it may be a misspelling of it.
  bool is_wanted(std::size_t step, const std::string& key);
  Match match_item(Source source, Node item, Match::Kind kind, Setting setting);

  std::span<const core::PathStep> path_;
  const Project* project_;
  Scope top_;
  std::size_t depth_ = 0;
  std::set<std::tuple<const Project::Macro*, std::size_t, const core::SourceFile*, std::uint32_t>> followed_;
  std::vector<Match> matches_;
  bool needs_project_ = false;
  std::size_t deepest_step_ = 0;
  std::optional<core::Suggestion> suggestion_;
};

}  // namespace wcl::cli
