#include "cli/lsp/project/imports.h"

#include <algorithm>

#include "frontend/syntax/outline_tree.h"
#include "runtime/fault/fault.h"
#include "runtime/platform/paths.h"
#include "vm/api/access.h"

namespace wcl::lsp {

std::optional<Import> import_at(const Text& text, const core::Outline::Token& before,
                                const core::Outline::Token& token) {
  const std::string_view path = text.view(token.range);
  if (token.role != core::TokenRole::String || before.role != core::TokenRole::Keyword ||
      !text.view(before.range).starts_with("import") || path.size() < 3) {
    return std::nullopt;
  }
  if (path[0] == '"') return Import{core::label_of(path)};
  return Import{std::string(path.substr(1, path.size() - 2)), true};
}

// Imports mostly stand at the top, so only the text up to the last likely one is parsed.
std::vector<Import> imports_in(const Text& text) {
  constexpr std::string_view kWord = "import";
  const std::string_view all = text.view();
  std::size_t end = 0;
  for (std::size_t at = all.find(kWord); at != std::string_view::npos; at = all.find(kWord, at + 1)) {
    const std::size_t next = all.find_first_not_of("? \t\n", at + kWord.size());
    if (next == std::string_view::npos ||
        (all[next] != '"' && all[next] != '<' && all[next] != '/' && all[next] != '#'))
      continue;
    // After a comment, the path may stand on any later line.
    const bool is_path = all[next] == '"' || all[next] == '<';
    end = is_path ? std::min(all.find('\n', next), all.size()) : all.size();
    if (!is_path) break;
  }
  std::vector<Import> imports;
  if (end == 0) return imports;
  const core::Outline outline = core::outline_of(text.with(std::string(all.substr(0, end))).source());
  for (std::size_t i = 1; i < outline.tokens.size(); ++i) {
    if (auto import = import_at(text, outline.tokens[i - 1], outline.tokens[i])) imports.push_back(*import);
  }
  return imports;
}

ImportFinder::ImportFinder(const FileSystem& files, const Settings& settings) {
  options_.files = detail::adapt({std::shared_ptr<void>(), &files});
  options_.lib_paths = settings.library_folders();
  options_.limits.timeout_seconds = settings.options.limits.timeout.count();
}

std::vector<std::string> ImportFinder::find(const Import& import, const std::string& importer,
                                            bool is_in_library) const {
  core::CompileOptions options = options_;
  options.root_dir = core::root_of(importer);
  const core::Jail jail(options, core::SourceFile());
  core::SourceFile from;
  from.name = from.path = importer;
  from.is_library = is_in_library;
  core::Budget budget(options_.limits);
  std::vector<std::string> listed;
  std::vector<std::string> paths;
  try {
    for (core::Located& file : jail.find_imported(from, import.path, import.is_library, budget, listed)) {
      if (file.path != importer) paths.push_back(std::move(file.path));
    }
  } catch (const core::Fault&) {
    return {};  // The evaluation reports it.
  }
  return paths;
}

}  // namespace wcl::lsp
