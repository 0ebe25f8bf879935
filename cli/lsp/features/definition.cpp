// Go to definition.
#include <algorithm>

#include "cli/lsp/features/request.h"
#include "stdlib/builtin.h"

namespace wcl::lsp {
namespace {

std::optional<Import> file_named_by(const Index& file, const Token* token) {
  const bool is_read = token->role == Role::String &&
                       std::ranges::any_of(core::all_builtins(), [&](const core::Builtin& builtin) {
                         return builtin.reads_file && file.is(token - 2, Role::Callee, builtin.name);
                       });
  return is_read ? Import{std::string(file.name(token))} : import_at(file.text(), token[-1], *token);
}

Declarations definitions(Resolver& resolver, const Index& file, const Token* token, std::uint32_t offset) {
  const Meaning meaning = resolver.meaning_at(file, token, offset);
  if (const Declaration* here = file.declared_by(token)) {
    if (Declarations fields = resolver.fields_for(*here); !fields.empty()) return fields;
    const Declaration* schema =
        here->sort == Sort::Block && here->token == token ? resolver.schema_of(*here) : nullptr;
    if (schema) return {schema};
    if (meaning.declarations.empty() && here->sort == Sort::Block) return {here};
  }
  return meaning.declarations.empty() ? resolver.blocks_of_kind(meaning.kind) : meaning.declarations;
}

}  // namespace

Data definition(Request& request) {
  const Index& file = request.file();
  const Token* token = file.token_at(request.offset());
  if (!token) return {};
  Data::List locations;
  Workspace& workspace = request.workspace;
  if (const std::optional<Import> import = file_named_by(file, token)) {
    const Data start = file.text().with("").write_range({0, 0});
    const std::string& importer = file.text().path();
    const ImportFinder finder(workspace.files(), workspace.settings());
    for (const std::string& path : finder.find(*import, importer, workspace.is_library(importer))) {
      locations.push_back(Data::map({{"uri", workspace.uri_of(path)}, {"range", start}}));
    }
  }
  std::set<std::pair<std::string, std::uint32_t>> seen;
  for (const std::string& entry : workspace.entries_of(file.text().path())) {
    Resolver resolver = request.resolver_for(entry);
    for (const Declaration* one : definitions(resolver, file, token, request.offset())) {
      const Text& text = one->file().text();
      const TextRange range = one->file().name_range(one->label());
      if (seen.emplace(text.path(), range.begin).second) locations.push_back(request.location(text, range));
    }
  }
  return locations.empty() ? Data() : Data(std::move(locations));
}

}  // namespace wcl::lsp
