#include "cli/selection.h"

#include <fmt/core.h>

#include "cli/console/console.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/output_scalars.h"
#include "vm/api/path.h"

namespace wcl::cli {
namespace {

using core::Fields;
using core::Value;

[[noreturn]] void refuse_step(Value value, const core::PathStep& step, const std::string& followed,
                              const std::string& path) {
  const std::string where = followed.empty() ? "the result" : fmt::format("`{}`", followed);
  if (!step.key) throw Failure{fmt::format("{} has no element {}", where, step.index)};
  core::Suggestion suggestion(*step.key);
  if (core::has_fields(value) && !value.has(Value::kSensitive)) {
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) suggestion.consider(fields.key(i));
  }
  std::string note = advice_for_path(path);
  if (note.empty()) note = suggestion.note();
  throw Failure{fmt::format("{} has no key `{}`", where, *step.key), note};
}

}  // namespace

void check_path(const std::string& path) {
  if (std::string problem = core::parse_path(path).problem; !problem.empty())
    throw Failure{std::move(problem)};
}

Value select_part(Value value, const std::string& path) {
  check_path(path);
  std::string followed;
  for (const core::PathStep& step : core::parse_path(path).steps) {
    bool is_sensitive = value.has(Value::kSensitive);
    const Value whole = core::printed(value);
    Value part(core::Tag::Empty);
    if (step.key && core::has_fields(whole)) {
      const Fields fields(whole);
      part = fields.find(*step.key);
      is_sensitive |= !part.is(core::Tag::Empty) && fields.is_sensitive(fields.shape().find(*step.key));
    } else if (!step.key && whole.is_sequence() && step.index < whole.size()) {
      part = core::Sequence(whole)[step.index];
    }
    if (part.is(core::Tag::Empty)) refuse_step(value, step, followed, path);
    value = is_sensitive ? part.with(Value::kSensitive) : part.without(Value::kSensitive);
    step.key ? core::append_key(followed, *step.key) : core::append_index(followed, step.index);
  }
  return value;
}

std::string advice_for_path(const std::string& path) {
  for (const core::PathStep& step : core::parse_path(path).steps) {
    if (step.key && !step.key->empty() && step.key->find_first_not_of("0123456789") == std::string::npos)
      return fmt::format("an element of a list is written `[{0}]`, not `.{0}`", *step.key);
  }
  return "";
}

}  // namespace wcl::cli
