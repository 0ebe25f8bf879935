// Completion of the paths of `import` and of the builtins that read a file. It reads the line and not the
// tokens, because such a string is seldom closed yet.
#include <re2/re2.h>

#include "cli/lsp/features/request.h"
#include "stdlib/builtin.h"

namespace wcl::lsp {

std::optional<Data> complete_path(Request& request) {
  constexpr int kFileIcon = 17;
  constexpr int kFolderIcon = 19;
  const Text& text = request.text();
  const std::uint32_t cursor = request.offset();
  const std::string line(text.view({text.line_around(cursor).begin, cursor}));
  if (line.find("import") == std::string::npos) return std::nullopt;
  std::string opening;
  std::string folder;
  std::string typed;
  const RE2 pattern(R"((^\s*import\??\s*["<]|\bimport_\w+\(\s*")((?:[^"<>]*/)?)([^"<>/]*)$)");
  if (!RE2::PartialMatch(line, pattern, &opening, &folder, &typed)) return std::nullopt;

  const bool takes_any_file = opening.find('(') != std::string::npos;
  const core::Builtin* reader = core::find_builtin(std::string_view(opening).substr(0, opening.find('(')));
  if (takes_any_file && !(reader && reader->reads_file)) return std::nullopt;
  const Workspace& workspace = request.workspace;
  std::map<std::string, bool> is_folder;
  for (const std::string& base :
       opening.ends_with('<') ? workspace.settings().library_folders() : Paths{folder_of(text.path())}) {
    const std::string within = canonical_path(base, "./" + folder);
    std::error_code error;
    for (const FolderEntry& entry : workspace.files().list(within, error)) {
      const std::string path = within + '/' + entry.name;
      // These signs would need an escape, or would make the path a glob.
      const bool is_plain =
          core::is_utf8(entry.name) && entry.name.find_first_of("\"\\$*?[\n") == std::string::npos;
      // A data file may be hidden, as `.env` is.
      const bool is_hidden =
          entry.name.starts_with('.') && !(takes_any_file && entry.type == FolderEntry::Type::File);
      if (is_hidden || path == text.path() || !is_plain) continue;
      if (entry.type == FolderEntry::Type::Link) workspace.files().list(path, error);
      const bool leads_on =
          entry.type == FolderEntry::Type::Folder || (entry.type == FolderEntry::Type::Link && !error);
      if (leads_on || takes_any_file || entry.name.ends_with(".wcl")) is_folder[entry.name] = leads_on;
    }
  }
  const TextRange range{cursor - static_cast<std::uint32_t>(typed.size()), cursor};
  Data::List items;
  for (const auto& [name, leads_on] : is_folder) {
    const std::string label = leads_on ? name + '/' : name;
    items.push_back(Data::map(
        {{"label", label},
         {"kind", request.client.completion_kinds.choose(leads_on ? kFolderIcon : kFileIcon, kFileIcon)},
         {"textEdit", text.write_edit(range, label)}}));
  }
  return Data::map({{"isIncomplete", false}, {"items", std::move(items)}});
}

}  // namespace wcl::lsp
