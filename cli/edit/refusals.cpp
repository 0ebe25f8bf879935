#include "cli/edit/refusals.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "runtime/fault/suggest.h"
#include "vm/api/path.h"

namespace wcl::cli {
namespace {

using Kind = Match::Kind;

constexpr std::size_t kMostPlaces = 5;

Failure refuse_step(const Value& parent, const std::string& reached, const core::PathStep& step) {
  const std::string holder = reached.empty() ? "the document" : '`' + reached + '`';
  if (!step.key) {
    return {fmt::format("{} has no element {}", holder, step.index),
            parent.is_list() ? fmt::format("it has {}, counted from 0", parent.size()) : "it is not a list"};
  }
  if (*step.key == "table" && !parent.is_list())
    return {holder + " has no `table`", "a path names a table without `table#`, as in `NAME[0].COLUMN`"};
  core::Suggestion suggestion(*step.key);
  if (parent.is_map()) {
    for (const auto [key, value] : parent.entries()) suggestion.consider(key);
  }
  return {fmt::format("{} has no `{}`", holder, *step.key),
          parent.is_list() ? fmt::format("it is a list; choose an element, as in `{}[0]`", reached)
                           : suggestion.note()};
}

Failure refuse_match(const std::string& path, const Match& match, const core::SourceFile& entry) {
  const std::string place = match.place.spell();
  const Surroundings& around = match.around;
  if (match.kind == Kind::Group) {
    return {fmt::format("`{}` names a kind of block, not one block", path),
            fmt::format("add an ID, as in `{}#ID`; the first is at {}", path, place)};
  }
  if (around.maker == Surroundings::Maker::Loop) {
    return {fmt::format("`{}` is made by the loop at {}", path, around.made_at.spell()),
            fmt::format("edit {}, which holds for every round, or what the loop runs over", place)};
  }
  if (around.maker == Surroundings::Maker::Macro) {
    return {fmt::format("`{}` is made by the macro that is used at {}", path, around.made_at.spell()),
            fmt::format("edit that use, or {}, which holds for every use", place)};
  }
  if (match.kind == Kind::Computed) {
    return {fmt::format("`{}` is part of the value at {}, and cannot be edited by itself", path, place),
            "edit that place, or set the whole value"};
  }
  return {fmt::format("`{}` is not in {}, but at {}", path, entry.name, place),
          fmt::format("run the command on {}", match.place.file->name)};
}

}  // namespace

bool Trace::leads_through(FilePlace kind) const {
  if (!block) return false;
  const auto [line, column] = kind.position();
  std::error_code error;
  return block->line == line && block->column == column &&
         (block->file == kind.file->name || std::filesystem::equivalent(block->file, kind.file->name, error));
}

Trace trace_path(const Document& document, std::span<const core::PathStep> path) {
  if (document.has_errors()) return {.has_errors = true};
  Trace trace;
  Value value = document.root();
  std::string reached;
  for (const core::PathStep& step : path) {
    const Value next = step.key ? value[*step.key] : value[step.index];
    if (!next.exists()) return {.absence = refuse_step(value, reached, step)};
    if (step.key) {
      core::append_key(reached, *step.key);
    } else {
      core::append_index(reached, step.index);
    }
    value = next;
    if (value.type() == Type::Block) trace.block = value.as_block();
  }
  return trace;
}

std::string spell_places(std::span<const Match> matches) {
  std::string text;
  for (const Match& match : matches.first(std::min(matches.size(), kMostPlaces)))
    text += (text.empty() ? "" : ", ") + match.place.spell();
  return matches.size() > kMostPlaces ? text + ", ..." : text;
}

Failure refuse_unwritten(const std::string& path, std::span<const Match> matches, const Trace& trace,
                         const core::SourceFile& entry, const std::string& suggestion) {
  const auto variable = std::ranges::find(matches, Kind::Variable, &Match::kind);
  const auto best = std::ranges::min_element(matches, {}, [&](const Match& match) {
    return std::tuple(!match.is_whole(), match.kind == Kind::Variable,
                      !trace.leads_through(match.around.block));
  });
  if (!trace.absence && best != matches.end() && best->kind != Kind::Variable)
    return refuse_match(path, *best, entry);
  if (variable != matches.end() && (trace.absence || trace.has_errors)) {
    return {fmt::format("`{}` names a `let`, not an attribute", path),
            fmt::format("edit {}", variable->place.spell())};
  }
  if (trace.absence) return *trace.absence;
  if (trace.has_errors) {
    return {
        fmt::format("`{}` is not written in {}", path, entry.name),
        !suggestion.empty()
            ? suggestion
            : "the document has errors, so it is not known whether something makes it; see `wcl validate`"};
  }
  return {fmt::format("`{}` is not written as an attribute or block", path),
          trace.block ? fmt::format("a default, an argument or a macro gives it; edit the block at {}:{}:{}",
                                    trace.block->file, trace.block->line, trace.block->column)
                      : "a default or a macro gives it"};
}

}  // namespace wcl::cli
