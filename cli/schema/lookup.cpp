#include "cli/schema/lookup.h"

#include <fmt/core.h>

#include "cli/console/console.h"
#include "runtime/fault/suggest.h"

namespace wcl::cli {

const core::Schema& find_schema(const core::Image& image, const std::string& name) {
  if (const core::Schema* schema = image.declared(image.names.find(name)).schema) return *schema;
  constexpr std::size_t kMostListed = 10;
  core::Suggestion suggestion(name);
  std::string known;
  for (std::size_t i = 0; i < image.schemas.size(); ++i) {
    const std::string_view other = image.schemas[i]->name->text;
    suggestion.consider(other);
    if (i < kMostListed) known += fmt::format("{}`{}`", i == 0 ? "the schemas are " : ", ", other);
    if (i == kMostListed) known += ", ...";
  }
  throw Failure{fmt::format("there is no schema `{}`", name),
                suggestion.note_or(known.empty() ? "the document declares none" : known)};
}

}  // namespace wcl::cli
