#include <fmt/core.h>

#include "cli/edit/editor.h"
#include "frontend/format/words.h"

namespace wcl::cli {
namespace {

using core::Construct;
using Node = core::OutlineTree::Node;

// What tells whether two blocks of one kind clash.
struct Identity {
  Identity(const core::OutlineTree& tree, Node block)
      : is_partial(tree.undecorated_tokens(block)[0].role == core::TokenRole::Keyword) {
    if (const sema::Token* written = sema::block_id_of(tree, block).written)
      id = core::label_of(tree.spelling(written->range));
  }

  bool is_partial;
  std::string id;  // Empty if it has none, or a computed one.
};

std::string read_body(const Arguments& arguments) {
  constexpr std::string_view kHolder = "_ ";
  const std::string given(trimmed(arguments.value("--body", "{ }")));
  const Snippet held("`--body`", std::string(kHolder) + given);
  if (given.starts_with('{') && held.is_exactly(Construct::Block))
    return std::string(held.text().substr(kHolder.size()));
  throw Failure{"`--body` takes one pair of braces with items in it, as in '{ port = 80 }'",
                given.starts_with('{') ? held.problem() : ""};
}

// The start of the next line, past any comments; or nothing if another item comes first.
std::optional<std::uint32_t> line_after(std::string_view text, std::size_t at) {
  while ((at = text.find_first_not_of(" \t\f,", at)) != std::string_view::npos) {
    if (text[at] == '\n') return static_cast<std::uint32_t>(at + 1);
    if (text[at] != '/' && text[at] != '#') break;
    at = core::formatter::comment_end(text, at);
  }
  return std::nullopt;
}

Exit run(const Arguments& arguments) {
  const Snippet empty("BLOCK", std::string(trimmed(arguments.operands()[1])) + " { }");
  if (!empty.is_exactly(Construct::Block)) {
    throw Failure{"BLOCK is not the header of one block",
                  "give a kind and any ID, as in 'service api', and the content with `--body '{ ... }'`"};
  }
  const core::OutlineTree parsed(empty.text(), empty.outline());
  const std::string kind = parsed.name(&empty.outline().extents.back());
  const Identity header(parsed, &empty.outline().extents.back());
  const std::string block =
      std::string(empty.text().substr(0, empty.text().size() - 3)) + read_body(arguments) + '\n';

  Editor editor(arguments);
  const std::string_view text = editor.text();
  std::optional<std::uint32_t> last_of_kind;
  std::string clash;
  const auto note_clash = [&](const std::string& name, Node item) {
    if (clash.empty())
      clash = fmt::format("`{}`, on line {}", name, core::position_of(text, item->range.begin).line);
  };
  editor.scan([&](const core::OutlineTree& tree) {
    for (const Node item : tree.children(nullptr)) {
      const std::string name = tree.name(item);
      if (item->construct == Construct::Call && name.starts_with('@'))
        editor.add_function_macro(name.substr(1));
      if (name != kind) continue;
      if (item->construct == Construct::Attribute || item->construct == Construct::Table)
        note_clash(kind, item);
      if (item->construct != Construct::Block) continue;
      last_of_kind = item->range.end;
      const Identity other(tree, item);
      if (!header.id.empty() && other.id == header.id && !(header.is_partial && other.is_partial))
        note_clash(kind + '#' + header.id, item);
    }
  });
  if (!clash.empty()) throw Failure{"the file already has " + clash};

  std::vector<Editor::Edit> edits;
  const auto end = static_cast<std::uint32_t>(text.size());
  const std::optional<std::uint32_t> near =
      arguments.has("--file-auto") && last_of_kind ? line_after(text, *last_of_kind) : std::nullopt;
  if (near) edits.push_back({{{*near, *near}, block}});
  edits.push_back({{{end, end}, text.empty() || text.ends_with('\n') ? block : '\n' + block}});
  editor.save_one_of(edits);
  return Exit::Success;
}

constexpr Flag kFlags[] = {
    {"--body", "BRACES", "The block's content, with its braces (default: { })"},
    {"--file-auto", "", "Put it after the last block of its kind"},
    kDiagnosticsFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl add main.wcl 'service mail'",
    "wcl add main.wcl 'service mail' --body '{ port = 25 }' --file-auto",
};

}  // namespace

constexpr Command kAdd{"add", "FILE BLOCK", "Add a block to a file", kFlags, kExamples, run};

}  // namespace wcl::cli
