// What `set`, `add` and `remove` share: finding a target, and saving a change that is sure to affect no other
// item.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/edit/target.h"
#include "cli/project.h"

namespace wcl::cli {

inline constexpr Flag kLineFlag{"--line", "N", "Of several places that PATH names, the one on line N"};

// Text of the command line, or a part of a file, parsed by itself.
class Snippet {
 public:
  // Throws a `Failure` if it is not UTF-8. `name` is for that message.
  Snippet(std::string_view name, std::string_view text, std::span<const std::string> function_macros = {});
  Snippet(const Snippet&) = delete;
  Snippet& operator=(const Snippet&) = delete;

  std::string_view text() const { return source_.text; }
  const core::Outline& outline() const { return outline_; }
  // Its first syntax error, or empty.
  std::string problem() const;
  // Whether it is one such construct, with no comment or comma before or after it.
  bool is_exactly(core::Construct construct) const;

 private:
  core::SourceFile source_;
  core::Outline outline_;
};

// Without the white space around it.
std::string_view trimmed(std::string_view text);

class Editor {
 public:
  using Edit = std::vector<Splice>;

  // Reads the first operand.
  explicit Editor(const Arguments& arguments);

  std::string_view text() const { return file_.source().text; }
  // Shows `see` a few top-level items at a time. After a syntax error, ends the program.
  void scan(const std::function<void(const core::OutlineTree&)>& see);
  // The one place in this file where the second operand, a PATH, is written. Otherwise throws a `Failure`
  // that says where to edit, or that has the note `if_absent` for want of a better one.
  Target find_target(std::string_view if_absent = "");
  // Whether the file has this name outside its strings and comments.
  bool has_name(std::string_view name);

  // Saves the first of the edits after which all else parses as it did; standard input goes to standard
  // output. Throws a `Failure` if there is none.
  void save_one_of(std::span<const Edit> edits, std::optional<Neighbourhood> around = {});
  // Printed once the file is saved.
  void warn(std::string message) { warnings_.push_back(std::move(message)); }
  // Says that `@name` on a line of its own is a call.
  void add_function_macro(std::string name) { function_macros_.push_back(std::move(name)); }

 private:
  Target find_in_project(std::span<const core::PathStep> path, std::string_view if_absent);
  bool is_written_here(const Match& match) const;
  bool is_on_wanted_line(const Match& match) const;
  Neighbourhood top_level_around(std::uint32_t offset) const;
  bool leaves_the_rest(const Edit& edit, Neighbourhood around) const;

  const Arguments& arguments_;
  Evaluator evaluator_;
  SavedFile file_;
  std::vector<std::uint32_t> item_starts_;  // Of the top level.
  std::vector<std::string> function_macros_;
  std::vector<std::string> warnings_;
};

}  // namespace wcl::cli
