// The syntax of a file and of all that it imports, for commands that work on source text.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "cli/evaluator.h"
#include "cli/io/saved_file.h"
#include "frontend/sema/index/text_binder.h"
#include "frontend/syntax/outline_tree.h"

namespace wcl::cli {

class Project {
 public:
  struct File {
    File(const core::SourceFile& text, core::Outline parsed)
        : source(&text), outline(std::move(parsed)), tree(text.text, outline) {}
    File(const File&) = delete;
    File& operator=(const File&) = delete;

    const core::SourceFile* source;
    core::Outline outline;
    core::OutlineTree tree;
  };

  // The entry has no syntax error. Only if it has imports is it evaluated at once, to find them.
  Project(const SavedFile& entry, Evaluator& evaluator);

  // The entry first.
  const std::deque<File>& files() const { return files_; }
  // Over the indexes of all files, in the same order. The project must outlive it.
  sema::TextBinder binder() const;
  const std::vector<std::string>& function_macros() const { return function_macros_; }
  // Of the fields and columns that any of the files marks `@sensitive`.
  std::vector<std::string> sensitive_names() const;
  // Evaluates on the first call, and prints no diagnostic.
  const Document& document();

 private:
  void read_imports();

  const SavedFile& entry_;
  Evaluator& evaluator_;
  core::Budget budget_;
  std::optional<Document> document_;
  std::deque<core::SourceFile> imported_;
  std::deque<File> files_;
  std::vector<std::string> function_macros_;
};

}  // namespace wcl::cli
