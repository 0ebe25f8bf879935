#include "cli/edit/editor.h"

#include <algorithm>
#include <utility>

#include "cli/edit/refusals.h"
#include "cli/io/input.h"
#include "cli/io/replacement.h"
#include "runtime/fault/fault.h"
#include "vm/api/path.h"

namespace wcl::cli {
namespace {

using core::TextRange;

// Whether the tokens or constructs are the same once each text has lost its changed range.
template <typename Part, typename Kind>
bool are_alike(const std::vector<Part>& before, TextRange removed, const std::vector<Part>& after,
               TextRange added, Kind Part::*kind) {
  const auto next = [&](const std::vector<Part>& parts, std::size_t& index, TextRange cut) {
    const auto moved = [&](std::uint32_t at) {
      return at - (std::clamp(at, cut.begin, cut.end) - cut.begin);
    };
    for (; index < parts.size(); ++index) {
      const auto [begin, end] = parts[index].range;
      if (moved(begin) < moved(end))
        return std::optional(std::tuple(moved(begin), moved(end), parts[index++].*kind));
    }
    return std::optional<std::tuple<std::uint32_t, std::uint32_t, Kind>>();
  };
  for (std::size_t old = 0, now = 0;;) {
    const auto part = next(before, old, removed);
    if (part != next(after, now, added)) return false;
    if (!part) return true;
  }
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

Snippet::Snippet(std::string_view name, std::string_view text, std::span<const std::string> function_macros) {
  if (!core::is_utf8(text)) throw Failure{fmt::format("{} is not UTF-8", name)};
  core::Budget budget{core::Limits()};
  core::decode(source_, {text, nullptr}, budget);
  outline_ = core::outline_of(source_, function_macros);
}

std::string Snippet::problem() const {
  return outline_.reports.has_errors() ? outline_.reports.all().front().message : "";
}

bool Snippet::is_exactly(core::Construct construct) const {
  if (outline_.reports.has_errors() || outline_.extents.empty()) return false;
  const core::Outline::Extent& last = outline_.extents.back();
  return last.construct == construct && last.range.begin == 0 && last.range.end == text().size();
}

Editor::Editor(const Arguments& arguments)
    : arguments_(arguments), evaluator_(arguments), file_(arguments.operands()[0], evaluator_.limits()) {}

void Editor::scan(const std::function<void(const core::OutlineTree&)>& see) {
  const bool is_sound = file_.check_syntax(evaluator_.reporter(), [&](const core::OutlineTree& tree) {
    for (const core::OutlineTree::Node item : tree.children(nullptr))
      item_starts_.push_back(item->range.begin);
    see(tree);
  });
  if (!is_sound) finish(Exit::Invalid);
}

bool Editor::is_written_here(const Match& match) const {
  return match.is_whole() && match.place.file == &file_.source() &&
         match.around.maker == Surroundings::Maker::Nothing;
}

bool Editor::is_on_wanted_line(const Match& match) const {
  return !arguments_.has("--line") || match.place.position().line == arguments_.count("--line", 0);
}

bool Editor::has_name(std::string_view name) {
  bool is_found = false;
  file_.check_syntax(evaluator_.reporter(), [&](const core::OutlineTree& tree) {
    for (const core::Outline::Token& token : tree.tokens({0, UINT32_MAX}))
      is_found |= tree.spelling(token.range) == name;
  });
  return is_found;
}

Target Editor::find_target(std::string_view if_absent) {
  const core::ParsedPath path = core::parse_path(arguments_.operands()[1]);
  if (!path.problem.empty()) throw Failure{path.problem};
  if (path.steps.empty()) throw Failure{"the path `.` is the whole document", "name an attribute or a block"};
  // Nearly always the text alone decides, and nothing is evaluated.
  sema::PathFinder finder(path.steps, nullptr);
  std::optional<Target> first;
  std::size_t count = 0;
  scan([&](const core::OutlineTree& tree) {
    if (count > 1 || !finder.needs(tree)) return;
    finder.search(sema::Index(file_.source(), tree.outline()));
    for (Match& match : std::exchange(finder.matches(), {})) {
      if (!match.around.is_guess && match.kind != Match::Kind::Variable && count++ == 0)
        first.emplace(std::move(match), tree);
    }
  });
  if (count == 1 && is_written_here(first->match) && is_on_wanted_line(first->match) &&
      !finder.needs_all_files())
    return *first;
  return find_in_project(path.steps, if_absent);
}

Target Editor::find_in_project(std::span<const core::PathStep> path, std::string_view if_absent) {
  const std::string& typed = arguments_.operands()[1];
  Project project(file_, evaluator_);
  function_macros_ = project.function_macros();
  sema::TextBinder binder = project.binder();
  sema::PathFinder finder(path, &binder);
  for (const auto& file : binder.files()) {
    if (!file->has_errors()) finder.search(*file);
  }
  std::vector<Match>& matches = finder.matches();
  const auto is_written = [&](const Match& match) { return is_written_here(match); };
  const bool is_certain = std::ranges::any_of(
      matches, [&](const Match& match) { return is_written(match) && !match.around.is_guess; });
  Trace trace = is_certain ? Trace() : trace_path(project.document(), path);
  if (trace.absence && trace.absence->note.empty()) trace.absence->note = if_absent;
  std::erase_if(matches, [&](const Match& match) {
    if (!match.around.is_guess) return false;
    // With errors there is no value to ask, and a guess is at best a hint.
    return is_certain || (trace.has_errors ? is_written(match) : !trace.leads_through(match.around.block));
  });

  const std::span<const Match> others = std::ranges::stable_partition(matches, is_written);
  std::vector<Match> written(matches.begin(), matches.end() - std::ssize(others));
  if (written.empty()) throw refuse_unwritten(typed, others, trace, file_.source(), finder.suggestion());
  const std::string places = spell_places(written);
  std::erase_if(written, [&](const Match& match) { return !is_on_wanted_line(match); });
  if (written.empty())
    throw Failure{fmt::format("`{}` is not on line {}", typed, arguments_.value("--line")),
                  "it is at " + places};
  if (written.size() > 1) {
    throw Failure{
        fmt::format("`{}` is written in {} places: {}", typed, written.size(), spell_places(written)),
        "choose one with `--line N`"};
  }
  std::vector<Match> rivals;
  std::ranges::copy_if(others, std::back_inserter(rivals), &Match::is_whole);
  if (!rivals.empty()) warn(fmt::format("`{}` is also given at {}", typed, spell_places(rivals)));
  return {written[0], project.files()[0].tree};
}

Neighbourhood Editor::top_level_around(std::uint32_t offset) const {
  const auto next = std::ranges::upper_bound(item_starts_, offset);
  return {{next - item_starts_.begin() > 2 ? next[-2] : 0,
           item_starts_.end() - next > 2 ? next[2] : static_cast<std::uint32_t>(text().size())},
          false};
}

bool Editor::leaves_the_rest(const Edit& edit, Neighbourhood around) const {
  const TextRange changed{edit.front().range.begin, edit.back().range.end};
  const std::uint32_t begin = std::min(around.range.begin, changed.begin);
  const std::uint32_t end = std::max(around.range.end, changed.end);
  const std::string opening = around.closes_block ? "_ {" : "";
  const auto shift = static_cast<std::uint32_t>(opening.size());

  std::string edited = opening;
  std::size_t at = begin;
  for (const Splice& splice : edit) {
    edited.append(text().substr(at, splice.range.begin - at)).append(splice.text);
    at = splice.range.end;
  }
  const TextRange removed{changed.begin - begin + shift, changed.end - begin + shift};
  const TextRange added{removed.begin, static_cast<std::uint32_t>(edited.size())};
  edited += text().substr(at, end - at);

  const Snippet after("the file", edited, function_macros_);
  const Snippet before("the file", std::string(opening).append(text().substr(begin, end - begin)),
                       function_macros_);
  const core::Outline& old = before.outline();
  const core::Outline& now = after.outline();
  return !now.reports.has_errors() &&
         are_alike(old.tokens, removed, now.tokens, added, &core::Outline::Token::role) &&
         are_alike(old.extents, removed, now.extents, added, &core::Outline::Extent::construct);
}

void Editor::save_one_of(std::span<const Edit> edits, std::optional<Neighbourhood> around) {
  const auto safe = std::ranges::find_if(edits, [&](const Edit& edit) {
    return leaves_the_rest(edit, around.value_or(top_level_around(edit.front().range.begin)));
  });
  if (safe == edits.end()) {
    const FilePlace place{&file_.source(), edits.front().front().range.begin};
    throw Failure{
        fmt::format("after this change, the text around {} would not read as it does now", place.spell()),
        "the file is unchanged; edit it by hand"};
  }
  const std::string& operand = arguments_.operands()[0];
  if (is_stream(operand)) {
    print(file_.spliced(*safe));
  } else {
    replace_file(operand, file_.spliced(*safe));
  }
  for (const std::string& warning : warnings_) evaluator_.reporter().warn(warning);
}

}  // namespace wcl::cli
