#include "cli/commands/syntax_listing.h"

#include <algorithm>
#include <utility>

#include "frontend/syntax/outline_tree.h"
#include "frontend/syntax/parsed.h"
#include "frontend/syntax/secrets.h"
#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"

namespace wcl::cli {
namespace {

using core::Construct;
using core::Syntax;
using core::TextRange;
using core::TokenRole;

constexpr std::size_t kPieceBytes = std::size_t{64} << 10;

// Each is in the order of its enumeration.
constexpr std::string_view kConstructs[] = {
    "Attribute", "Block", "Table",     "Let",       "Import",  "Export",     "For",    "If",
    "Macro",     "Call",  "Schema",    "SymbolSet", "Declare", "Validation", "Assert", "Directive",
    "Field",     "Row",   "Decorator", "Value",     "Cell",    "Text",       "Lambda"};
static_assert(std::size(kConstructs) == static_cast<std::size_t>(Construct::Lambda) + 1);
constexpr std::string_view kRoles[] = {
    "keyword", "kind",       "id",     "name",     "definition", "parameter", "field",    "variable",
    "callee",  "member",     "key",    "type",     "decorator",  "number",    "constant", "string",
    "symbol",  "identifier", "assign", "operator", "operator",   "dot",       "comma",    "bar",
    "open",    "close",      "open",   "close",    "open",       "open",      "close",    "skipped"};
static_assert(std::size(kRoles) == static_cast<std::size_t>(TokenRole::Skipped) + 1);
constexpr std::string_view kForms[] = {
    "name",        "hyphenated", "negate",    "not",     "binary", "if",     "branches", "list", "map",
    "interpolate", "member",     "index",     "call",    "method", "named",  "lambda",   "let",  "block",
    "query",       "item",       "decorator", "compare", "where",  "select", "order_by"};
static_assert(std::size(kForms) ==
              static_cast<std::size_t>(Syntax::OrderBy) - static_cast<std::size_t>(Syntax::Name) + 1);
constexpr std::string_view kOperators[] = {"==", "!=", "<", "<=", ">", ">=", "=~",
                                           "+",  "-",  "*", "/",  "%", "&&", "||"};
static_assert(std::size(kOperators) == static_cast<std::size_t>(core::Operator::Or) + 1);

std::string_view head_of(core::Node node) {
  if (node.is(Syntax::Binary) || node.is(Syntax::Compare)) return kOperators[node.variant()];
  if (node.is(Syntax::OrderBy) && node.variant() == 1) return "order_by_desc";
  return kForms[static_cast<std::size_t>(node.kind()) - static_cast<std::size_t>(Syntax::Name)];
}

// As ` (+ a (* 2 b))`. It does not recurse, since a chain of operators has no limit.
std::string spell_tree(core::Node root) {
  std::string text;
  std::vector<std::span<const core::Node>> open{{&root, 1}};
  while (true) {
    while (open.back().empty()) {
      open.pop_back();
      if (open.empty()) return text;
      text += ')';
    }
    const core::Node node = open.back().front();
    open.back() = open.back().subspan(1);
    text += ' ';
    if (node.is_constant()) {
      text += core::quote(node.value());
    } else if (node.is(Syntax::Name)) {
      text += node.as_name()->text;
    } else {
      text.append("(").append(head_of(node));
      // A lambda's first child is its text, and a query's its selector; the tokens show both.
      open.push_back(node.children().subspan(node.is(Syntax::Lambda) || node.is(Syntax::Query) ? 1 : 0));
    }
  }
}

class SyntaxLister {
 public:
  SyntaxLister(const core::SourceFile& file, std::vector<TextRange> hidden, core::Budget& budget,
               const core::Sink& sink)
      : source_(file.text),
        outline_(core::outline_of(file)),
        tree_(source_, outline_),
        hidden_(std::move(hidden)),
        budget_(budget),
        sink_(sink) {}

  void list() {
    list_content(nullptr, {0, static_cast<std::uint32_t>(source_.size())}, 0);
    sink_(text_);
  }

 private:
  void list_content(core::OutlineTree::Node parent, TextRange rest, std::size_t depth) {
    for (const core::OutlineTree::Node node : tree_.children(parent)) {
      list_tokens({rest.begin, node->range.begin}, depth);
      rest.begin = node->range.end;
      start_line(node->range, depth, kConstructs[static_cast<std::size_t>(node->construct)]);
      if (node->construct == Construct::Value || node->construct == Construct::Cell) append_tree(node->range);
      text_ += '\n';
      list_content(node, node->range, depth + 1);
    }
    list_tokens(rest, depth);
  }

  void list_tokens(TextRange range, std::size_t depth) {
    for (const core::Outline::Token& token : tree_.tokens(range)) {
      const TextRange* secret = hidden_within(token.range);
      if (!secret) {
        start_line(token.range, depth, kRoles[static_cast<std::size_t>(token.role)]);
        text_ += ' ' + core::scrub(tree_.spelling(token.range), {}) + '\n';
      } else if (std::exchange(last_secret_, secret) != secret) {
        start_line(token.range, depth, "<redacted>\n");
      }
    }
  }

  void append_tree(TextRange range) {
    if (tree_.tokens(range).size() < 2 || hidden_within(range)) return;
    const std::string padded = std::string(tree_.spelling(range)).append(core::kPadding, '\0');
    const core::Node root = core::parse_fragment(workspace_, {padded.data(), range.end - range.begin},
                                                 core::Snippet::Expression, core::Loc::None);
    if (!root.is_constant()) text_ += core::scrub(spell_tree(root), {});
  }

  const TextRange* hidden_within(TextRange range) const {
    const auto next = std::ranges::upper_bound(hidden_, range.begin, {}, &TextRange::end);
    return next != hidden_.end() && next->begin < range.end ? &*next : nullptr;
  }

  // Ranges come in the order of their starts.
  void start_line(TextRange range, std::size_t depth, std::string_view label) {
    if (text_.size() >= kPieceBytes) {
      sink_(text_);
      text_.clear();
    }
    position_ = advanced({offset_, range.begin});
    offset_ = range.begin;
    const core::Position end = advanced(range);
    const std::string place =
        fmt::format("{}:{}-{}:{}", position_.line, position_.column, end.line, end.column);
    text_ += fmt::format("{:<15} {:{}}{}", place, "", depth * 2, label);
  }

  core::Position advanced(TextRange over) const {
    const core::Position step = core::position_of(tree_.spelling(over), over.end - over.begin);
    return {position_.line + step.line - 1, step.line > 1 ? step.column : position_.column + step.column - 1};
  }

  std::string_view source_;
  core::Outline outline_;
  core::OutlineTree tree_;
  std::vector<TextRange> hidden_;
  const TextRange* last_secret_ = nullptr;
  core::Budget& budget_;
  const core::Sink& sink_;
  core::Heap heap_{budget_};
  core::Interner names_{budget_};
  core::Workspace workspace_{heap_, heap_, names_};
  std::uint32_t offset_ = 0;
  core::Position position_{1, 1};
  std::string text_;
};

}  // namespace

void list_syntax(const core::SourceFile& file, std::span<const std::string> sensitive_names,
                 core::Budget& budget, const core::Sink& sink) {
  const std::vector<std::string_view> names(sensitive_names.begin(), sensitive_names.end());
  SyntaxLister(file, core::sensitive_ranges(file, names), budget, sink).list();
}

}  // namespace wcl::cli
