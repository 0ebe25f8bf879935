#include "cli/lsp/project/imports.h"

#include <fnmatch.h>

#include <algorithm>

#include "cli/lsp/project/settings.h"
#include "runtime/platform/scan.h"

namespace wcl::lsp {
namespace {

void match(const FileSystem& files, const std::string& at, std::string_view pattern,
           std::vector<std::string>& found) {
  std::error_code error;
  if (pattern.empty()) {
    if (std::string path = files.resolve(at, error); !error) found.push_back(std::move(path));
    return;
  }
  const std::string part(pattern.substr(0, pattern.find('/')));
  const std::string_view rest = pattern.substr(std::min(part.size() + 1, pattern.size()));
  if (part.find_first_of("*?[") == std::string::npos) return match(files, at + '/' + part, rest, found);
  if (part == "**") match(files, at, rest, found);
  for (const FolderEntry& entry : files.list(at, error)) {
    if (fnmatch(part.c_str(), entry.name.c_str(), FNM_PERIOD) != 0) continue;
    if (part != "**") match(files, at + '/' + entry.name, rest, found);
    if (part == "**" && entry.type == FolderEntry::Type::Folder)
      match(files, at + '/' + entry.name, pattern, found);
  }
}

}  // namespace

std::optional<Import> import_at(const Text& text, const core::Outline::Token& before,
                                const core::Outline::Token& token) {
  const std::string_view path = text.view(token.range);
  if (token.role != core::TokenRole::String || before.role != core::TokenRole::Keyword ||
      !text.view(before.range).starts_with("import") || path.size() < 3) {
    return std::nullopt;
  }
  return Import{std::string(path.substr(1, path.size() - 2)), path[0] == '<'};
}

// Imports mostly stand at the top, so only the text up to the last likely one is parsed.
std::vector<Import> imports_in(const Text& text) {
  constexpr std::string_view kWord = "import";
  const std::string_view all = text.view();
  std::size_t end = 0;
  for (std::size_t at = all.find(kWord); at != std::string_view::npos; at = all.find(kWord, at + 1)) {
    const std::size_t next = all.find_first_not_of("? \t\n", at + kWord.size());
    if (next == std::string_view::npos || (all[next] != '"' && all[next] != '<' && all[next] != '/'))
      continue;
    end = std::min(all.find('\n', next), all.size());
  }
  std::vector<Import> imports;
  if (end == 0) return imports;
  const core::Outline outline = core::outline_of(text.with(std::string(all.substr(0, end))).source());
  for (std::size_t i = 1; i < outline.tokens.size(); ++i) {
    if (auto import = import_at(text, outline.tokens[i - 1], outline.tokens[i])) imports.push_back(*import);
  }
  return imports;
}

std::vector<std::string> imported_files(const Import& import, const std::string& importer,
                                        const FileSystem& files,
                                        std::span<const std::string> library_folders) {
  std::vector<std::string> found;
  if (import.path.starts_with('/')) return found;
  const std::string beside = folder_of(importer);
  for (const std::string& folder : import.is_library ? library_folders : std::span(&beside, 1)) {
    if (found.empty()) match(files, folder, import.path, found);
  }
  std::erase(found, importer);
  std::ranges::sort(found);
  return found;
}

}  // namespace wcl::lsp
