// What the parser takes and gives.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "frontend/syntax/ast.h"
#include "frontend/syntax/outline.h"
#include "frontend/syntax/query_name.h"
#include "ir/body.h"
#include "runtime/memory/recent.h"
#include "runtime/memory/stack.h"
#include "runtime/source/diagnostics.h"

namespace wcl::core {

// An item on its way into a body.
struct DraftItem {
  Item item;
  Value slot;
  Loc loc;
};

// What one thread parses with. It is reused from file to file.
class Workspace {
 public:
  // A word as the parser last saw it.
  struct Word {
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    const Name* name = nullptr;
    std::uint8_t keyword = 0;
  };

  Workspace(Heap& kept, Arena& ast, Interner& interner)
      : heap(kept), syntax(ast), names(interner), nodes(&kept.budget()), items(&kept.budget()) {}

  // The place for a word, in a cache that grows once much text has been announced.
  Word& word_for(std::uint64_t hash) { return words_[hash >> word_shift_]; }
  void expect_text(std::size_t bytes);

  Body* build_body(std::span<const DraftItem> drafts, Role role, const Name* name, Loc loc);
  // Null if a key repeats, whose number is then in `repeated`.
  const Shape* shape_for(std::span<const Node> keys_and_values, std::uint32_t& repeated);

  template <typename Variant = std::uint8_t>
  Node make_node(Syntax kind, Loc at, std::initializer_list<Node> children, Variant variant = {}) {
    return Node::make(syntax, kind, at, children, variant);
  }
  // A node whose children are the nodes from `first` on, which it takes off the stack.
  template <typename Variant = std::uint8_t>
  Node reduce(Syntax kind, Loc at, std::size_t first, Variant variant = {}) {
    assert(first <= nodes.size());
    const Node node = Node::make(syntax, kind, at, std::span(nodes).subspan(first), variant);
    nodes.truncate(first);
    return node;
  }

  Heap& heap;     // Lives as long as the program.
  Arena& syntax;  // Freed once everything is lowered.
  Interner& names;
  Stack<Node> nodes;
  Stack<DraftItem> items;

 private:
  const Layout* layout_for(std::span<const DraftItem> drafts);

  std::array<Word, 64> few_words_{};
  std::vector<Word> many_words_;
  Word* words_ = few_words_.data();
  unsigned word_shift_ = 58;  // It leaves as many bits of a hash as number the words.
  std::size_t text_bytes_ = 0;
  Recent<const Layout, 128> layouts_;
  Recent<const Shape, 64> shapes_;
};

struct Import {
  std::string_view path;
  Loc loc;
  std::size_t position;  // How many of the file's items stand before it.
  bool is_optional;
  bool is_library;
};

struct Declaration {
  const Name* name;
  Loc loc;
  std::string_view signature{};  // Of a declared function.
};

struct ParsedFile {
  explicit ParsedFile(Budget& budget) : long_items(&budget) {}

  // Adds all that an `ExpressionParser` has noted of a later part of the file.
  void take_notes_of_expressions(const ParsedFile& later) {
    reports.append(later.reports);
    query_names.insert(query_names.end(), later.query_names.begin(), later.query_names.end());
    calls_eval |= later.calls_eval;
  }

  std::span<DraftItem> items;  // In the workspace's syntax, or else in the next.
  Stack<DraftItem> long_items;
  std::vector<Import> imports;
  std::vector<Body*> macros;
  std::vector<Schema*> schemas;
  std::vector<DecoratorSchema*> decorator_schemas;
  std::vector<const SymbolSet*> symbol_sets;
  std::vector<Declaration> functions;
  std::vector<Declaration> exports;  // `export name`.
  // Decorators on a line of their own, which are calls if they turn out to name function macros.
  std::vector<const Name*> lone_decorators;
  // Attributes, fields and columns marked `@sensitive`.
  std::vector<const Name*> sensitive_names;
  std::vector<QueryName> query_names;
  Reports reports;
  bool calls_eval = false;
  bool has_update = false;
  bool calls_in_open_block = false;  // A macro is called in a partial or decorated block.
};

struct ParseOptions {
  std::span<const Name* const> function_macros{};  // Those that `@name` on a line of its own calls.
  Outline* outline = nullptr;
  // Only the items from `begin` on that start before `end`.
  std::size_t begin = 0;
  std::size_t end = SIZE_MAX;
  // For the further threads that may parse the rows of a long table. Nothing else may use them meanwhile.
  std::span<Workspace* const> helpers{};
};

// Gives the offset at which it stopped. Faults of the text go to `parsed.reports`; only a limit throws.
std::size_t parse_file(Workspace& workspace, const SourceFile& file, const ParseOptions& options,
                       ParsedFile& parsed);

enum class Snippet : std::uint8_t { Expression, Pipeline };
// All of `text`, which is padded. Every place in the result is `loc`. Throws a `Fault` if it is malformed.
Node parse_fragment(Workspace& workspace, std::string_view text, Snippet what, Loc loc);

}  // namespace wcl::core
