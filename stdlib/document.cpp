// The builtins that stop a document, read its files, or look at its declarations.
#include <absl/strings/ascii.h>

#include <string>

#include "runtime/fault/fault.h"
#include "runtime/formats/csv.h"
#include "stdlib/functions.h"
#include "stdlib/signature.h"

namespace wcl::core::functions {
namespace {

Encoding encoding_named(Text name) {
  std::string plain = absl::AsciiStrToLower(std::string(name.substr(0, 20)));
  std::erase(plain, '-');
  if (plain == "utf8") return Encoding::Utf8;
  if (plain == "windows1252" || plain == "cp1252") return Encoding::Windows1252;
  if (plain == "latin1" || plain == "iso88591") return Encoding::Latin1;
  throw Fault{Code::E050, "`encoding` must be \"utf-8\", \"windows-1252\" or \"latin-1\"",
              "UTF-16 is known by its byte-order mark, and needs no `encoding`"};
}

const SourceFile& read_table_file(Context& context, Text path, std::optional<Text> encoding) {
  const Encoding assumed = encoding ? encoding_named(*encoding) : Encoding::Utf8;
  try {
    return context.services->read_file(path, assumed);
  } catch (Fault& fault) {
    if (fault.code == Code::E004 && !encoding && fault.note.find("1252") != std::string::npos) {
      fault.note += ", or give `encoding = \"windows-1252\"`";
    }
    throw;
  }
}

template <typename... Values>
Value reflect(Context& context, Text builtin, Values... values) {
  const Value arguments[] = {values...};
  return context.services->reflect(builtin, arguments);
}

const Builtin* builtin_of(Value value) {
  if (value.is(Tag::String)) return find_builtin(value.text());
  const bool is_builtin = value.is(Tag::Function) && value.as_function().kind == Function::Kind::Builtin;
  return is_builtin ? &all_builtins()[value.as_function().number] : nullptr;
}

}  // namespace

Value error(Text message) { throw Fault{Code::E056, std::string(message)}; }

Value assert_that(bool condition, Text message) { return condition ? Value() : error(message); }

Text import_raw(Context& context, Text path, std::optional<bool> exact) {
  return context.services
      ->read_file(path, exact.value_or(false) ? std::nullopt : std::optional(Encoding::Utf8))
      .text;
}

Value import_table(Context& context, Text path, std::optional<Text> separator, std::optional<bool> headers,
                   std::optional<AnyList> columns, std::optional<std::int64_t> skip,
                   std::optional<Text> encoding, std::optional<Text> decimal) {
  CsvOptions options;
  options.headers = headers.value_or(true);
  options.jobs = context.services->jobs();
  options.warn = [&](const Fault& warning) { context.services->warn(warning); };
  // A schema's fields match columns in any case of letters, and are mostly written in small ones.
  options.is_wanted = [&](Text name) {
    if (context.services->mentions(name)) return true;
    const std::string lower = absl::AsciiStrToLower(std::string(name));
    return lower != name && context.services->mentions(lower);
  };
  if (separator) {
    if (separator->size() != 1 || Text("\"\n\r\0", 4).find((*separator)[0]) != Text::npos) {
      fail(Code::E050, "`separator` must be one ASCII character, and no quote or line end");
    }
    options.separator = (*separator)[0];
  }
  if (columns) {
    options.columns.emplace();
    for (const Value name : Sequence(*columns)) {
      if (!name.is_text())
        fail(Code::E050, "`columns` must hold strings, not values of type {}", type_name(name));
      options.columns->push_back(name.text());
    }
  }
  if (skip && *skip < 0) fail(Code::E050, "`skip` cannot be negative");
  options.skip = static_cast<std::uint32_t>(std::min<std::int64_t>(skip.value_or(0), UINT32_MAX));
  if (decimal) {
    if (*decimal != "," && *decimal != ".") fail(Code::E050, "`decimal` must be \",\" or \".\"");
    options.decimal = (*decimal)[0];
  }
  const SourceFile& file = read_table_file(context, path, encoding);
  std::string reading = fmt::format("csv {} {} {} {} {}", separator.value_or(""), options.headers,
                                    options.skip, decimal.value_or(""), columns.has_value());
  for (const Text name : options.columns.value_or(std::vector<Text>()))
    reading += fmt::format(" {}:{}", name.size(), name);
  return context.services->parse_once(file, reading, [&](Heap& heap) {
    for (Text& name : options.columns ? std::span(*options.columns) : std::span<Text>())
      name = heap.text(name);
    return read_csv(heap, file, options);
  });
}

Value has_decorator(Context& context, Value target, Text name) {
  return reflect(context, "has_decorator", target, Value::string(name));
}
Value has_schema(Context& context, Text name) { return reflect(context, "has_schema", Value::string(name)); }
Value is_imported(Context& context, Text path) {
  return reflect(context, "is_imported", Value::string(path));
}
Value decorator_names(Context& context, Value target) { return reflect(context, "decorator_names", target); }
Value decorator_arg(Context& context, Value target, Text decorator, Text parameter) {
  return reflect(context, "decorator_arg", target, Value::string(decorator), Value::string(parameter));
}
Value type_fields(Context& context, Value schema) { return reflect(context, "type_fields", schema); }
Value child_types(Context& context, Value schema) { return reflect(context, "child_types", schema); }

Value fn_signature(Context& context, Value function) {
  const Builtin* builtin = builtin_of(function);
  if (!builtin) return reflect(context, "fn_signature", function);
  return signature_record(context.heap, builtin->name, builtin->signature, builtin->doc, true);
}

Value ast_string(Context& context, Value target) {
  const Builtin* builtin = builtin_of(target);
  // The document's own schema wins over a builtin of the same name.
  if (!builtin || (target.is_text() && has_schema(context, target.text()).as_bool())) {
    return reflect(context, "ast_string", target);
  }
  return join_strings(context.heap, Value::string(builtin->name), Value::string(builtin->signature));
}

Value builtin_names(Heap& heap) {
  auto* const names = heap.array<Value>(all_builtins().size());
  std::ranges::transform(all_builtins(), names,
                         [](const Builtin& builtin) { return Value::string(builtin.name); });
  return wrap_list({names, all_builtins().size()});
}

}  // namespace wcl::core::functions
