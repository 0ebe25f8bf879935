// Laying out source text, as `wcl fmt` does.
#include "frontend/format/formatter.h"
#include "frontend/syntax/secrets.h"
#include "vm/api/access.h"
#include "vm/c_api/boundary.h"

namespace wcl::detail {
namespace {

WclOutput* format_source(std::string_view text, const char* name) {
  auto file = std::make_unique<core::SourceFile>();
  file->name = name;
  core::Budget budget{core::Limits()};
  core::Formatted formatted;
  try {
    core::decode(*file, {text, nullptr, false}, budget);
  } catch (const core::Fault& fault) {
    formatted.reports.add({fault.code, file->loc(fault.offset), fault.message, {{fault.note}}});
  }
  core::SourceSet sources;
  const core::SourceFile& source = sources.add(std::move(file));
  if (!formatted.reports.has_errors()) formatted = core::format_file(source);
  if (!formatted.reports.has_errors()) return new WclOutput{std::move(formatted.text)};

  core::Secrets secrets;
  secrets.ranges = [](const core::SourceFile& shown) { return core::sensitive_ranges(shown, {}); };
  std::vector<Diagnostic> errors;
  for (const core::Diagnostic& diagnostic : core::render(formatted.reports, sources, secrets)) {
    errors.push_back(publish(diagnostic));
  }
  return new WclOutput{"", std::move(errors)};
}

}  // namespace

extern "C" WCL_API WclOutput* wcl_format_source(const char* text, size_t size, const char* name) {
  return attempt([&] { return format_source(sized(text, size, "text"), name ? name : "<text>"); });
}

}  // namespace wcl::detail
