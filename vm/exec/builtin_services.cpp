#include "vm/exec/builtin_services.h"

#include <algorithm>
#include <string>

#include "runtime/fault/suggest.h"
#include "runtime/platform/parallel.h"
#include "runtime/text/short_text.h"
#include "stdlib/patterns.h"
#include "vm/check/conformer.h"
#include "vm/exec/inline_cache.h"
#include "vm/lookup/member_access.h"
#include "vm/lookup/reflection.h"
#include "vm/store/call_stack.h"
#include "vm/store/data_files.h"
#include "vm/store/reporter.h"
#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/store/store.h"

namespace wcl::core {

Value BuiltinServices::member(Value block, std::string_view key) {
  if (!last_key_ || !same_text(last_key_->text, key)) last_key_ = image_.names.find(key);
  if (last_key_) {
    const std::size_t place = InlineCaches::place_of(last_key_);
    const InlineCache& cache = caches_.at(place);
    if (Value known; cache.name == last_key_ && cache.read(block, known)) return known;
    caches_.remember(place, block, last_key_);
  }
  return access_
      .block_member(block_of(block), last_key_, key,
                    {&store_.root_scope(), kNone, Viewpoint::kLenient, stack_.current_loc()})
      .encoded();
}

Value BuiltinServices::has_member(Value block, std::string_view key) {
  const Step<bool> has = access_.has_member(block_of(block), key);
  return has.is_ready() ? Value::boolean(*has) : Step<Value>(has.progress()).encoded();
}

Value BuiltinServices::reflect(std::string_view builtin, std::span<const Value> arguments) {
  return reflection_.reflect(builtin, arguments).encoded();
}

Value BuiltinServices::conform(Value map, std::string_view schema) {
  const Schema* declared = conformer_.schema_named(schema);
  if (!declared) {
    Suggestion suggestion(schema);
    for (const Schema* known : image_.schemas) suggestion.consider(known->name->text);
    throw Fault{Code::E050, fmt::format("there is no schema `{:.60}`", schema), suggestion.note()};
  }
  std::vector<PathFault> faults;
  const Step<Value> result = conformer_.conform(map, *declared, faults);
  if (!result.is_ready() || faults.empty()) return result.encoded();
  for (const PathFault& found : faults) {
    const Note declaration = found.field == Loc::None ? Note() : Note{"the field is declared", found.field};
    reporter_.report(
        {found.fault.code, stack_.current_loc(), found.fault.message, {{found.fault.note}, declaration}},
        stack_.top().scope, spell_path(found.path));
  }
  return kFailed;
}

const SourceFile& BuiltinServices::read_file(std::string_view path, std::optional<Encoding> assumed) {
  return files_.read_file(path, assumed, stack_.current_loc());
}

Value BuiltinServices::parse_once(const SourceFile& file, std::string_view reading,
                                  const std::function<Value(Heap&)>& parse) {
  return files_.parse_once(file, reading, parse);
}

void BuiltinServices::warn(const Fault& warning) {
  if (is_lint(warning.code) && Reporter::is_allowed(warning.code, stack_.top().scope)) return;
  reporter_.report_fault(warning, stack_.current_loc(), stack_.top().scope);
}

bool BuiltinServices::allows_variable(std::string_view name) const {
  return std::ranges::any_of(image_.options.allowed_variables,
                             [&](const std::string& pattern) { return matches_glob(pattern, name); });
}

bool BuiltinServices::mentions(std::string_view name) const {
  if (image_.names.find(name)) return true;
  // A string, as in `row["name"]`, is not interned. Searching for it is only worth the time in a short
  // program.
  constexpr std::size_t kMostBytesSearched = std::size_t{256} << 10;
  const std::string quoted = fmt::format("\"{}\"", name);
  std::size_t left = kMostBytesSearched;
  for (const SourceFile* file : image_.files) {
    const std::string_view text = file->text.substr(0, left);
    if (text.find(quoted) != std::string_view::npos) return true;
    left -= text.size();
  }
  return false;
}

unsigned BuiltinServices::jobs() const {
  return store_.territory().is_helper() ? 1 : worker_count(image_.options.jobs);
}

}  // namespace wcl::core
