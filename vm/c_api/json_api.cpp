// The `wcl_ffi_*` functions of <wcl.h>, through which values cross as JSON.
#include <cstdlib>
#include <stdexcept>

#include "vm/api/access.h"
#include "vm/c_api/boundary.h"
#include "vm/c_api/item_writer.h"
#include "vm/c_api/libraries.h"
#include "vm/c_api/options.h"

namespace wcl::detail {
namespace {

constexpr std::string_view kCallbackError = "ERR:";

struct FreeText {
  void operator()(char* text) const { std::free(text); }
};
using OwnedText = std::unique_ptr<char, FreeText>;

char* duplicate(std::string_view text) noexcept {
  auto* copy = static_cast<char*>(std::malloc(text.size() + 1));
  if (copy) copy[text.copy(copy, text.size())] = '\0';
  return copy;
}

char* hand_over(std::string_view text) {
  char* copy = duplicate(text);
  if (!copy) throw std::bad_alloc();
  return copy;
}

// `{"ok": ...}` around the JSON that `work` gives, or `{"error": ...}`.
template <typename Work>
char* answer(const Work& work) noexcept {
  if (char* json = attempt([&] { return hand_over(R"({"ok":)" + work() + '}'); })) return json;
  try {
    return duplicate(R"({"error":)" + quote_json(last_error()) + '}');
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

const Document& opened(const WclDocument* doc) { return handle(doc, "doc").document; }

[[noreturn]] void raise_error(const Diagnostic& error) {
  throw std::runtime_error(fmt::format("{}: {}", error.code, error.message));
}

Data call_back(WclCallbackFn callback, std::uintptr_t context, Arguments arguments) {
  std::string json = "[";
  for (const Value& argument : arguments) json.append(json.size() > 1 ? "," : "").append(argument.to_json());
  json += ']';
  const OwnedText result(callback(reinterpret_cast<void*>(context), json.c_str()));
  if (!result) throw std::runtime_error("the callback gave NULL");
  const std::string_view text = result.get();
  if (text.starts_with(kCallbackError))
    throw std::runtime_error(std::string(text.substr(kCallbackError.size())));
  return Data::json(std::string(text));
}

char* list_diagnostics(const WclDocument* doc, bool with_warnings) noexcept {
  return attempt([&] {
    std::string json = "[";
    for (const Diagnostic& diagnostic : opened(doc).diagnostics()) {
      if (!with_warnings && diagnostic.severity != Severity::Error) continue;
      json.append(json.size() > 1 ? "," : "").append(diagnostic.to_json());
    }
    return hand_over(json + ']');
  });
}

char* list_blocks(const Document& document, std::optional<std::string_view> kind) {
  ItemWriter writer(document);
  if (!document.has_errors()) {
    for (const Value& child : document.root().as_block().children) {
      if (!kind || child.kind() == *kind) writer.add(child);
    }
  }
  return hand_over(std::move(writer).finish());
}

std::string list_libraries() {
  std::string json = "[";
  for (const std::string& path : library_files())
    json.append(json.size() > 1 ? "," : "").append(quote_json(path));
  return json + ']';
}

}  // namespace

// Within the namespace for its names' sake: C linkage makes these the functions that <wcl.h> declares.
extern "C" {

WCL_API WclDocument* wcl_ffi_parse(const char* source, const char* options_json) {
  return ::wcl_ffi_parse_with_functions(source, options_json, nullptr, nullptr, nullptr, 0);
}

WCL_API WclDocument* wcl_ffi_parse_file(const char* path, const char* options_json) {
  return attempt([&] {
    const JsonOptions given = read_json_options(options_json);
    const Document document = Vm(given.options).eval_file(required(path, "path"), given.variables);
    if (document.status() == Status::Unreadable) raise_error(Access::outcome(document).first_error());
    return new WclDocument{document};
  });
}

WCL_API WclDocument* wcl_ffi_parse_with_functions(const char* source, const char* options_json,
                                                  const char* const* func_names,
                                                  const WclCallbackFn* func_callbacks,
                                                  const uintptr_t* func_contexts, uintptr_t func_count) {
  return attempt([&] {
    const JsonOptions given = read_json_options(options_json);
    Vm vm(given.options);
    for (std::uintptr_t i = 0; i < func_count; ++i) {
      const char* name = required(required(func_names, "func_names")[i], fmt::format("func_names[{}]", i));
      const WclCallbackFn callback =
          required(required(func_callbacks, "func_callbacks")[i], fmt::format("func_callbacks[{}]", i));
      const std::uintptr_t context = func_contexts ? func_contexts[i] : 0;
      vm.define(name, [=](Arguments arguments) { return call_back(callback, context, arguments); });
    }
    return new WclDocument{vm.eval(required(source, "source"), given.variables)};
  });
}

WCL_API void wcl_ffi_document_free(WclDocument* doc) { delete doc; }

WCL_API bool wcl_ffi_document_has_errors(const WclDocument* doc) {
  return !doc || doc->document.has_errors();
}

WCL_API char* wcl_ffi_document_values(const WclDocument* doc) {
  char* values = attempt([&] {
    std::string json;
    const std::optional<Diagnostic> refusal =
        opened(doc).write([&](std::string_view piece) { json += piece; }, {.format = Format::CompactJson});
    if (refusal) raise_error(*refusal);
    json.pop_back();
    return hand_over(json);
  });
  return values || !doc ? values : duplicate("");
}

WCL_API char* wcl_ffi_document_errors(const WclDocument* doc) { return list_diagnostics(doc, false); }

WCL_API char* wcl_ffi_document_diagnostics(const WclDocument* doc) { return list_diagnostics(doc, true); }

WCL_API char* wcl_ffi_document_blocks(const WclDocument* doc) {
  return attempt([&] { return list_blocks(opened(doc), std::nullopt); });
}

WCL_API char* wcl_ffi_document_blocks_of_type(const WclDocument* doc, const char* kind) {
  return attempt([&] { return list_blocks(opened(doc), required(kind, "kind")); });
}

WCL_API char* wcl_ffi_document_query(const WclDocument* doc, const char* query) {
  return answer([&] {
    const Document items = opened(doc).query(required(query, "query"));
    if (items.has_errors()) raise_error(Access::outcome(items).first_error());
    ItemWriter writer(items);
    for (const Value item : items) writer.add(item);
    return std::move(writer).finish();
  });
}

WCL_API char* wcl_ffi_list_libraries() { return answer(list_libraries); }

WCL_API void wcl_ffi_string_free(char* s) { std::free(s); }

WCL_API char* wcl_ffi_last_error() { return *last_error() == '\0' ? nullptr : duplicate(last_error()); }

}  // extern "C"
}  // namespace wcl::detail
