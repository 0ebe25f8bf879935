#include "vm/c_api/options.h"

#include <algorithm>
#include <stdexcept>

#include "runtime/fault/suggest.h"
#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::detail {
namespace {

template <auto kMember>
void read_option(JsonOptions& to, const Value& value) {
  to.options.*kMember = value.get<std::remove_reference_t<decltype(to.options.*kMember)>>();
}

template <auto kMember>
void read_limit(JsonOptions& to, const Value& value) {
  Limits& limits = to.options.limits;
  limits.*kMember = value.get<std::remove_reference_t<decltype(limits.*kMember)>>();
}

void read_timeout(JsonOptions& to, const Value& value) {
  if (value.as_float() < 0) value.reject("zero or more seconds");
  to.options.limits.timeout = std::chrono::duration<double>(value.as_float());
}

void read_conflict_mode(JsonOptions& to, const Value& value) {
  const std::string_view mode = value.as_string();
  if (mode != "strict" && mode != "lastWins") value.reject(R"("strict" or "lastWins")");
  to.options.merge_conflict_mode = mode == "strict" ? ConflictMode::Strict : ConflictMode::LastWins;
}

void read_variables(JsonOptions& to, const Value& value) {
  for (const auto [name, data] : value.entries()) to.variables.push_back({std::string(name), data});
}

struct Key {
  std::string_view name;
  void (*read)(JsonOptions&, const Value&);
};

constexpr Key kKeys[] = {
    {"variables", read_variables},
    {"rootDir", read_option<&Options::root_dir>},
    {"allowImports", read_option<&Options::allow_imports>},
    {"allowEnv", read_option<&Options::allow_env>},
    {"libPaths", read_option<&Options::lib_paths>},
    {"noDefaultLibPaths", read_option<&Options::no_default_lib_paths>},
    {"schemaFiles", read_option<&Options::schema_files>},
    {"strict", read_option<&Options::strict>},
    {"mergeConflictMode", read_conflict_mode},
    {"jobs", read_option<&Options::jobs>},
    {"maxIterations", read_limit<&Limits::max_iterations>},
    {"maxLoopIterations", read_limit<&Limits::max_loop_iterations>},
    {"maxMemory", read_limit<&Limits::max_memory>},
    {"maxOutput", read_limit<&Limits::max_output>},
    {"timeout", read_timeout},
    {"maxImportDepth", read_limit<&Limits::max_import_depth>},
    {"maxMacroDepth", read_limit<&Limits::max_macro_depth>},
    {"maxLoopDepth", read_limit<&Limits::max_loop_depth>},
};

[[noreturn]] void refuse(const std::string& reason, const std::string& note = "") {
  throw std::invalid_argument(fmt::format("bad options: {}{}{}", reason, note.empty() ? "" : "; ", note));
}

// An unknown key is refused, since a mistyped `allowImports` would otherwise leave imports on.
const Key& find_key(std::string_view name) {
  if (const Key* key = std::ranges::find(kKeys, name, &Key::name); key != std::end(kKeys)) return *key;
  core::Suggestion suggestion(name);
  for (const Key& key : kKeys) suggestion.consider(key.name);
  refuse(fmt::format("`{}` is not an option", name), suggestion.note());
}

}  // namespace

JsonOptions read_json_options(const char* json) {
  JsonOptions result;
  if (!json || *json == '\0') return result;
  if (!core::is_utf8(json)) refuse("the JSON is not UTF-8");
  core::Budget budget{core::Limits()};
  core::Heap heap(budget);
  try {
    const Origin origin{.root = core::read_json(heap, json)};
    const Value object = Access::view(origin);
    if (!object.is_map()) refuse("the JSON is not an object");
    for (const auto [name, value] : object.entries()) {
      const Key& key = find_key(name);
      if (!value.is_null()) key.read(result, value);
    }
  } catch (const core::Fault& fault) {
    refuse(fault.message, fault.note);
  } catch (const TypeError& error) {
    refuse(error.what());
  }
  return result;
}

}  // namespace wcl::detail
