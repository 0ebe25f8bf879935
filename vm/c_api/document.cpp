// WclDocument, and the WclOutput that it is written to.
#include <algorithm>
#include <optional>
#include <stdexcept>

#include "vm/c_api/boundary.h"
#include "vm/c_api/libraries.h"

namespace wcl::detail {
namespace {

struct NamedFormat {
  std::string_view name;
  Format format;
};

constexpr NamedFormat kFormats[] = {
    {"json", Format::Json}, {"compact-json", Format::CompactJson}, {"yaml", Format::Yaml},
    {"toml", Format::Toml}, {"yaml-stream", Format::YamlStream},   {"text", Format::Text},
    {"csv", Format::Csv},
};

Format format_named(std::string_view name) {
  const NamedFormat* found = std::ranges::find(kFormats, name, &NamedFormat::name);
  if (found != std::end(kFormats)) return found->format;
  std::string message = '`' + std::string(name) + "` is not a format; the formats are";
  for (const NamedFormat& known : kFormats)
    message.append(&known == kFormats ? " " : ", ").append(known.name);
  throw std::invalid_argument(message);
}

WclOutput* list_paths(const std::vector<std::string>& paths) {
  std::string bytes;
  for (const std::string& path : paths) bytes.append(path).push_back('\0');
  return new WclOutput{std::move(bytes)};
}

}  // namespace

extern "C" {

WCL_API WclStatus wcl_document_status(const WclDocument* doc) {
  return doc ? to_c(doc->document.status()) : WCL_INVALID;
}

WCL_API const WclDiagnostics* wcl_document_diagnostics(const WclDocument* doc) {
  return doc ? to_c(doc->document.diagnostics()) : nullptr;
}

WCL_API WclValue wcl_document_root(const WclDocument* doc) {
  return to_c(doc ? doc->document.root() : Value());
}

WCL_API WclDocument* wcl_document_query(const WclDocument* doc, const char* pipeline) {
  return attempt(
      [&] { return new WclDocument{handle(doc, "doc").document.query(required(pipeline, "pipeline"))}; });
}

WCL_API void wcl_document_free(WclDocument* doc) { delete doc; }

WCL_API WclOutput* wcl_document_write(const WclDocument* doc, const char* format, uint32_t flags) {
  return attempt([&] {
    const Document& document = handle(doc, "doc").document;
    // A flag of a later release might ask to hide something, so it is not passed over.
    if ((flags & ~WCL_WRITE_REDACT) != 0) throw std::invalid_argument("`flags` has an unknown bit");
    const WriteOptions options{.format = format_named(required(format, "format")),
                               .redact = (flags & WCL_WRITE_REDACT) != 0};
    if (document.has_errors()) return errors_of(document);
    std::string bytes;
    const std::optional<Diagnostic> refusal =
        document.write([&](std::string_view piece) { bytes += piece; }, options);
    return refusal ? new WclOutput{"", {*refusal}} : new WclOutput{std::move(bytes)};
  });
}

WCL_API WclOutput* wcl_document_files_read(const WclDocument* doc) {
  return attempt([&] { return list_paths(handle(doc, "doc").document.files_read()); });
}

WCL_API WclOutput* wcl_document_folders_read(const WclDocument* doc) {
  return attempt([&] { return list_paths(handle(doc, "doc").document.folders_read()); });
}

WCL_API WclOutput* wcl_list_libraries() {
  return attempt([] { return list_paths(library_files()); });
}

WCL_API const char* wcl_output_data(const WclOutput* output) { return output ? output->bytes.c_str() : ""; }

WCL_API size_t wcl_output_size(const WclOutput* output) { return output ? output->bytes.size() : 0; }

WCL_API const WclDiagnostics* wcl_output_diagnostics(const WclOutput* output) {
  return output ? to_c(output->errors) : nullptr;
}

WCL_API void wcl_output_free(WclOutput* output) { delete output; }

}  // extern "C"
}  // namespace wcl::detail
