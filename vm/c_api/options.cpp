#include "vm/c_api/options.h"

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "runtime/fault/suggest.h"
#include "vm/api/access.h"

namespace wcl::detail {
namespace {

template <auto kMember>
void read_option(Options& to, const Value& value) {
  to.*kMember = value.get<std::remove_reference_t<decltype(to.*kMember)>>();
}

template <auto kMember>
void read_limit(Options& to, const Value& value) {
  Limits& limits = to.limits;
  limits.*kMember = value.get<std::remove_reference_t<decltype(limits.*kMember)>>();
}

template <auto kMember>
void read_warnings(Options& to, const Value& value) {
  read_option<kMember>(to, value);
  for (const Value word : value) {
    if (!core::problem_with_warning_name(word.as_string()).empty())
      word.reject(R"(a warning's code, a lint's name or "all")");
  }
}

void read_timeout(Options& to, const Value& value) {
  if (value.as_float() < 0) value.reject("zero or more seconds");
  to.limits.timeout = std::chrono::duration<double>(value.as_float());
}

void read_conflict_mode(Options& to, const Value& value) {
  const std::string_view mode = value.as_string();
  if (mode != "strict" && mode != "lastWins") value.reject(R"("strict" or "lastWins")");
  to.merge_conflict_mode = mode == "strict" ? ConflictMode::Strict : ConflictMode::LastWins;
}

void read_files(Options& to, const Value& value) {
  auto files = std::make_shared<MemoryFileSystem>();
  for (const auto [path, text] : value.entries()) files->add(path, text.get<std::string>());
  to.file_system = std::move(files);
}

// They belong to a run, so only the JSON API has them among its options.
constexpr std::string_view kVariables = "variables";

struct Key {
  std::string_view name;
  void (*read)(Options&, const Value&);
};

constexpr Key kKeys[] = {
    {"files", read_files},
    {"rootDir", read_option<&Options::root_dir>},
    {"allowImports", read_option<&Options::allow_imports>},
    {"allowEnv", read_option<&Options::allow_env>},
    {"libPaths", read_option<&Options::lib_paths>},
    {"noDefaultLibPaths", read_option<&Options::no_default_lib_paths>},
    {"schemaFiles", read_option<&Options::schema_files>},
    {"strict", read_option<&Options::strict>},
    {"deny", read_warnings<&Options::deny>},
    {"allow", read_warnings<&Options::allow>},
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
  if (name != kVariables) suggestion.consider(kVariables);
  for (const Key& key : kKeys) suggestion.consider(key.name);
  refuse(fmt::format("`{}` is not an option", name), suggestion.note());
}

// Shows `see` each entry of a map of options.
template <typename See>
void read_entries(const Data& map, const See& see) {
  core::Budget budget{core::Limits()};
  core::Heap heap(budget);
  try {
    const Origin origin{.root = Access::make(heap, map)};
    const Value object = Access::view(origin);
    if (!object.is_map()) refuse("the JSON is not an object");
    for (const auto [name, value] : object.entries()) see(name, value);
  } catch (const core::Fault& fault) {
    refuse(fault.message, fault.note);
  } catch (const TypeError& error) {
    refuse(error.what());
  }
}

void read_entry(Options& options, std::string_view name, const Value& value) {
  const Key& key = find_key(name);
  if (!value.is_null()) key.read(options, value);
}

}  // namespace

void set_option(Options& options, std::string name, Data value) {
  Data::Map map;
  map.emplace_back(std::move(name), std::move(value));
  read_entries(Data::map(std::move(map)),
               [&](std::string_view key, const Value& given) { read_entry(options, key, given); });
}

JsonOptions read_json_options(const char* json) {
  JsonOptions result;
  if (!json || *json == '\0') return result;
  if (!core::is_utf8(json)) refuse("the JSON is not UTF-8");
  read_entries(Data::json(json), [&](std::string_view key, const Value& given) {
    if (key != kVariables) return read_entry(result.options, key, given);
    if (given.is_null()) return;
    for (const auto [name, data] : given.entries()) result.variables.push_back({std::string(name), data});
  });
  return result;
}

}  // namespace wcl::detail
