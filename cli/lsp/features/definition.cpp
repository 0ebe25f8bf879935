// Go to definition.
#include <algorithm>

#include "cli/lsp/features/request.h"
#include "stdlib/builtin.h"

namespace wcl::lsp {
namespace {

std::optional<Import> file_named_by(const Index& file, const Token* token) {
  const core::Builtin* reader =
      token[-2].role == TokenRole::Callee ? core::find_builtin(file.name(token - 2)) : nullptr;
  const bool is_read = token->role == TokenRole::String && reader && reader->reads_file;
  return is_read ? Import{std::string(file.name(token))} : import_at(text_of(file), token[-1], *token);
}

Declarations definitions(TextBinder& binder, const Index& file, const Token* token, std::uint32_t offset) {
  const Meaning meaning = binder.meaning_at(file, token, offset);
  if (const Declaration* here = file.declared_by(token)) {
    if (Declarations fields = binder.fields_for(*here); !fields.empty()) return fields;
    const Declaration* schema =
        here->sort == Sort::Block && here->token == token ? binder.schema_of(*here) : nullptr;
    if (schema) return {schema};
    if (meaning.declarations.empty() && here->sort == Sort::Block) return {here};
  }
  return meaning.declarations.empty() ? binder.blocks_of_kind(meaning.kind) : meaning.declarations;
}

}  // namespace

Data definition(Request& request) {
  const Index& file = request.file();
  const Token* token = file.token_at(request.offset());
  if (!token) return {};
  Data::List locations;
  Workspace& workspace = request.workspace;
  if (const std::optional<Import> import = file_named_by(file, token)) {
    const Data start = text_of(file).with("").write_range({0, 0});
    const std::string& importer = text_of(file).path();
    const ImportFinder finder(workspace.files(), workspace.settings());
    for (const std::string& path : finder.find(*import, importer, workspace.is_library(importer))) {
      locations.push_back(Data::map({{"uri", workspace.uri_of(path)}, {"range", start}}));
    }
  }
  std::set<std::pair<std::string, std::uint32_t>> seen;
  for (const std::string& entry : workspace.entries_of(text_of(file).path())) {
    TextBinder binder = request.binder_for(entry);
    for (const Declaration* one : definitions(binder, file, token, request.offset())) {
      const Text& text = text_of(one->file());
      const TextRange range = one->file().name_range(one->label());
      if (seen.emplace(text.path(), range.begin).second) locations.push_back(request.location(text, range));
    }
  }
  return locations.empty() ? Data() : Data(std::move(locations));
}

}  // namespace wcl::lsp
