#include "frontend/sema/lints/idle_schemas.h"

#include <fmt/core.h>

#include "frontend/sema/lints/search.h"

namespace wcl::core {
namespace {

// Whether the text names the schema as `conform`, a table, `ref` or a decorator would. A key of that name is
// no use.
bool names_schema(std::string_view text, std::string_view name) {
  return any_occurrence(text, name, [&](std::size_t at) {
    const std::size_t before = text.substr(0, at).find_last_not_of(' ');
    const std::size_t after = text.find_first_not_of("\" ", at + name.size());
    const bool is_key = after != std::string_view::npos && (text[after] == ':' || text[after] == '=');
    return before != std::string_view::npos &&
           (text[before] == ':' ||
            (!is_key && std::string_view("\"(@").find(text[before]) != std::string_view::npos));
  });
}

// A schema file, together with the files that it imports.
class SchemaFile {
 public:
  SchemaFile(const Image& image, const SourceFile& file) : image_(image), is_own_(image.files.size()) {
    for (const SourceFile* other : image.files)
      is_own_[other->order] = other == &file || image.imports(file, *other);
    for (const Schema* schema : image.schemas) {
      if (holds(schema->loc)) schemas_.push_back(schema);
    }
    for (const DecoratorSchema* schema : image.decorator_schemas) {
      if (holds(schema->parameters.loc)) schemas_.push_back(&schema->parameters);
    }
  }

  // Null if it has none.
  const Schema* first_schema() const { return schemas_.empty() ? nullptr : schemas_[0]; }

  bool may_check_something() const {
    const auto is_ruled = [&](const Body& body) { return body.schema() && holds(body.schema()->loc); };
    return any_body(image_, is_ruled) || has_items() ||
           std::ranges::any_of(schemas_, [&](const Schema* schema) { return is_named(schema->name->text); });
  }

 private:
  bool holds(Loc loc) const { return is_own_[image_.sources.file_at(loc)->order]; }

  // A validation, an `assert`, or a loop that may hold one, always runs.
  bool has_items() const {
    const Body& root = *image_.root;
    for (std::uint32_t i = 0; i < root.layout->size(); ++i) {
      if (!root.layout->items[i].is_variable() && root.locs()[i] != Loc::None && holds(root.locs()[i]))
        return true;
    }
    return false;
  }

  bool is_named(std::string_view name) const {
    if (name == "_root" || name == "table" || name.starts_with("table:")) return true;
    return std::ranges::any_of(image_.files, [&](const SourceFile* file) {
      image_.budget.check_clock();
      return !is_own_[file->order] && names_schema(file->text, name);
    });
  }

  const Image& image_;
  std::vector<bool> is_own_;  // By `SourceFile::order`.
  std::vector<const Schema*> schemas_;
};

}  // namespace

void lint_schema_files(Image& image) {
  if (image.options.extra_files.empty()) return;
  for (const SourceFile* file : image.files) {
    if (file == image.entry || file->imported_at != Loc::None) continue;
    const SchemaFile given(image, *file);
    if (!given.first_schema() || given.may_check_something()) continue;
    image.reports.add(
        {Code::W108,
         given.first_schema()->loc,
         fmt::format("no schema of `{}` checks anything in `{}`", file->name, image.entry->name),
         {{"a schema checks the blocks whose kind is its name; check a map with `conform(map, \"name\")`"}}});
  }
}

}  // namespace wcl::core
