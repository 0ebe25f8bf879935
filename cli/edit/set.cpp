#include <fmt/core.h>

#include "cli/edit/editor.h"

namespace wcl::cli {
namespace {

using core::TokenRole;

constexpr std::string_view kHolder = "_ = ";
constexpr std::string_view kQuoting = R"(a string needs quotes within the shell's, as in '"text"')";

void check_value(const Snippet& held) {
  if (held.text() == kHolder) throw Failure{"VALUE is empty", std::string(kQuoting)};
  // A decorator after the value would be the attribute's.
  const auto& extents = held.outline().extents;
  if (held.is_exactly(core::Construct::Attribute) && extents.end()[-2].construct == core::Construct::Value &&
      extents.end()[-2].range.begin == kHolder.size()) {
    return;
  }
  const std::string problem = held.problem();
  const auto& tokens = held.outline().tokens;
  const bool starts_well = !extents.empty() && tokens.size() > 2;
  throw Failure{
      "VALUE is not exactly one expression" + (problem.empty() || starts_well ? "" : ": " + problem),
      std::string(kQuoting)};
}

// The shell takes one pair of quotes away, and what is left of `localhost` or `2026-01-05` is still an
// expression.
void doubt_quoting(Editor& editor, const Snippet& held, const Match& target) {
  const std::string_view value = held.text().substr(kHolder.size());
  const std::string_view old =
      editor.text().substr(target.value.begin, target.value.end - target.value.begin);
  const TokenRole first = held.outline().tokens[2].role;
  const bool is_word = (first == TokenRole::Variable || first == TokenRole::Identifier) &&
                       !value.starts_with('#') && value.find_first_of(" [(") == std::string::npos;
  const bool loses_quotes = (old.starts_with("<<") || (old.starts_with('"') && old.ends_with('"'))) &&
                            !value.starts_with("<<") && value.find('"') == std::string::npos;
  if (is_word && (loses_quotes || !editor.has_name(value.substr(0, value.find('.'))))) {
    editor.warn(fmt::format("VALUE is written as a name, not as a string; {}", kQuoting));
  } else if (loses_quotes) {
    editor.warn(fmt::format("VALUE replaces a string, but is not written as one; {}", kQuoting));
  }
}

Exit run(const Arguments& arguments) {
  const Snippet held("VALUE", std::string(kHolder).append(trimmed(arguments.operands()[2])));
  check_value(held);
  std::string value(held.text().substr(kHolder.size()));

  Editor editor(arguments);
  const auto [target, neighbours] = editor.find_target(
      "`set` adds nothing; write it by hand, or give it to a new block with `wcl add --body`");
  if (target.kind != Match::Kind::Value && target.kind != Match::Kind::Cell) {
    const std::string& path = arguments.operands()[1];
    const bool is_table = target.kind == Match::Kind::Table;
    throw Failure{fmt::format("`{}` is a {}, not a value", path,
                              is_table                          ? "table"
                              : target.kind == Match::Kind::Row ? "row"
                                                                : "block"),
                  fmt::format("name a value in it, as in `{}{}.NAME`", path, is_table ? "[0]" : "")};
  }

  doubt_quoting(editor, held, target);

  // It may run into what follows, and nothing can follow a heredoc's marker on its line.
  const bool is_empty_cell = target.value.begin == target.value.end;
  const Editor::Edit edits[] = {{{target.value, is_empty_cell ? value + ' ' : value}},
                                {{target.value, value + ' '}},
                                {{target.value, '(' + value + ')'}},
                                {{target.value, '(' + value + "\n)"}}};
  editor.save_one_of(edits, neighbours);
  return Exit::Success;
}

constexpr Flag kFlags[] = {kLineFlag};

constexpr std::string_view kExamples[] = {
    "wcl set main.wcl service#api.replicas 3",
    R"(wcl set main.wcl service.api.image '"api:2.1"')",
    "wcl set main.wcl 'service#api.ports[0]' 'base_port + 1'",
};

}  // namespace

constexpr Command kSet{
    "set", "FILE PATH VALUE", "Replace one value in a file by an expression", kFlags, kExamples, run, true};

}  // namespace wcl::cli
