#include "vm/check/field_checker.h"

#include <absl/cleanup/cleanup.h>
#include <fmt/format.h>

#include <utility>
#include <vector>

#include "ir/compute.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/display.h"
#include "runtime/value/operators.h"
#include "vm/lookup/block_list.h"
#include "vm/lookup/children.h"
#include "vm/lookup/descendants.h"
#include "vm/lookup/selectors.h"
#include "vm/store/call_stack.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"

namespace wcl::core {

std::string listed(std::span<const std::string_view> names) {
  return names.empty() ? "nothing" : fmt::format("`{}`", fmt::join(names, "`, `"));
}

// The mark may stand on another declaration of the name, such as the column of another fragment.
std::string FieldChecker::shown(Value value, const Field& field) const {
  return image_.has(field.name, Trait::Sensitive) ? "<redacted>" : quote(value, image_.sensitive_names);
}

bool FieldChecker::exists(std::string_view kind, std::string_view id) {
  assert(stack_.is_empty());
  std::vector<Value> found;
  heap_.tick(1 + id.size() / sizeof(Value));
  if (kind == "table" &&
      (selectors_.find_tables(id, {&store_.root_scope()}, found) != Progress::Ready || !found.empty()))
    return true;
  const Step<BlockList*> all = descendants_.everywhere(nullptr, MadeNames::kDeepId, false, nullptr);
  if (!all.is_ready()) return true;
  if (!id.empty()) children_.blocks_with_id(**all, id, nullptr, found);
  return std::ranges::any_of(found,
                             [&](Value block) { return block_of(block).scope.body->name->text == kind; });
}

// An argument of the wrong type is reported where it stands.
std::optional<Fault> FieldChecker::broken_rule(Value value, const Rule& rule, const Field& field,
                                               Scope* scope) {
  const Value bound = arguments_.value(*rule.bound, scope).settled();
  const std::string_view name = field.name->text;
  const bool may_differ = field.type.kind == Type::Kind::Union;
  switch (rule.kind) {
    case Rule::Kind::Min:
    case Rule::Kind::Max:
      if (!bound.is_number() || (!value.is_number() && may_differ)) break;
      if (value.is_number() && (rule.kind == Rule::Kind::Min ? std::is_gteq(order_numbers(value, bound))
                                                             : std::is_lteq(order_numbers(value, bound))))
        break;
      return Fault{
          Code::E073,
          fmt::format("`{}` must be {}at {} {}, but is {}", name, value.is_number() ? "" : "a number of ",
                      rule.kind == Rule::Kind::Min ? "least" : "most", quote(bound), shown(value, field))};
    case Rule::Kind::Pattern:
      if (!bound.is_text() || (!value.is_text() && may_differ)) break;
      try {
        if (value.is_text() && patterns_.matches(bound.text(), value.text())) break;
      } catch (const Fault& fault) {
        if (fault.is_fatal()) throw;
        return fault;
      }
      return Fault{Code::E074, fmt::format("`{}` must match the pattern `{}`, but is {}", name, bound.text(),
                                           shown(value, field))};
    case Rule::Kind::OneOf:
      if (!bound.is_sequence() || indexes_.position(bound, value) != kNone) break;
      return Fault{Code::E075,
                   fmt::format("`{}` must be one of {}, but is {}", name, quote(bound), shown(value, field))};
    case Rule::Kind::Ref:
      if (!bound.is_text() || !stack_.is_empty()) break;
      for (const Value one :
           value.is(Tag::List) || value.is(Tag::Set) ? value.items() : std::span(&value, 1)) {
        const Name* kind = one.is(Tag::Block) ? block_of(one).scope.body->name : nullptr;
        if (kind ? kind->text != bound.text() : !one.is_text() || !exists(bound.text(), one.text()))
          return Fault{Code::E076, fmt::format("`{}` must name a `{}` block, but is {}", name, bound.text(),
                                               shown(one, field))};
      }
  }
  return std::nullopt;
}

std::optional<Fault> FieldChecker::violation(Value value, const Field& field, Scope* scope) {
  if (value.is(Tag::Null) && field.is_optional) return std::nullopt;
  heap_.tick(1 + field.rules.size() + (field.symbols && value.is_sequence() ? value.size() : 0));
  const auto fits = [&] {
    unfit_because_.clear();
    return matches(heap_, value, field.type, stack_.is_empty() ? this : nullptr);
  };
  if (!plainly_matches(value, field.type) && !fits()) {
    if (const auto outside = find_out_of_range(heap_, value, field.type))
      return Fault{Code::E073,
                   fmt::format("`{}` must be of type {}, but {} {}", field.name->text, spell(field.type),
                               value.is(Tag::Int) ? "is" : "holds", shown(outside->number, field)),
                   fmt::format("`{}` goes from {} to {}", outside->type->name, outside->type->least,
                               outside->type->most)};
    if (!unfit_because_.empty())
      return Fault{Code::E071, fmt::format("`{}` must be of type {}, but in it {}", field.name->text,
                                           spell(field.type), unfit_because_)};
    const bool may_hold_secrets = value.depth() > 0 && !image_.sensitive_names.empty();
    const std::string given = value.is(Tag::Null) || value.has(Value::kHoldsBlock) || may_hold_secrets
                                  ? with_article(value)
                                  : fmt::format("{}: {}", with_article(value), shown(value, field));
    return Fault{Code::E071, fmt::format("`{}` must be of type {}, but is {}", field.name->text,
                                         spell(field.type), given)};
  }
  for (const Value one : !field.symbols                              ? std::span<const Value>()
                         : value.is(Tag::List) || value.is(Tag::Set) ? value.items()
                                                                     : std::span<const Value>(&value, 1)) {
    if (!one.is(Tag::Symbol) || field.symbols->find(one.as_symbol().text)) continue;
    Suggestion suggestion(one.as_symbol().text);
    for (const Name& member : field.symbols->members) suggestion.consider(member.text);
    std::vector<std::string_view> members;
    for (const Name& member :
         field.symbols->members.first(std::min<std::size_t>(field.symbols->members.size(), 20)))
      members.push_back(member.text);
    return Fault{
        Code::E100,
        fmt::format("{} is not in the symbol set `{}`", shown(one, field), field.symbols->name->text),
        suggestion.note().empty() || image_.has(field.name, Trait::Sensitive)
            ? "the set has " + listed(members)
            : suggestion.note()};
  }
  for (const Rule& rule : field.rules) {
    std::optional<Fault> fault = broken_rule(value, rule, field, scope);
    if (!fault) continue;
    if (const Value custom = rule.message ? arguments_.value(*rule.message, scope).settled() : Value();
        custom.is_text())
      fault->note = std::exchange(fault->message, custom.text());
    return fault;
  }
  return std::nullopt;
}

bool FieldChecker::is_instance(Value value, const Name& kind) {
  if (value.is(Tag::Block)) return block_of(value).scope.body->name == &kind;
  if (value.is(Tag::Identifier)) return exists(kind.text, value.text());
  const Schema* schema = image_.declared(&kind).schema;
  if (!schema) return false;
  if (value.depth() <= 1) return map_satisfies(value, *schema);
  // Each member of a union tries the same maps, so without the verdicts nested unions take exponential time.
  if (maps_in_check_ == 0) verdicts_.clear();
  const std::tuple key(value.bits(), value.size(), schema);
  if (const auto known = verdicts_.find(key); known != verdicts_.end()) {
    unfit_because_ = known->second;
    return unfit_because_.empty();
  }
  ++maps_in_check_;
  const absl::Cleanup leave = [&] { --maps_in_check_; };
  const bool satisfies = map_satisfies(value, *schema);
  if (maps_in_check_ > 1) verdicts_[key] = satisfies ? "" : unfit_because_;
  return satisfies;
}

bool FieldChecker::map_satisfies(Value map, const Schema& base) {
  const Schema* schema = &base;
  const Fields fields(map);
  heap_.tick(fields.size() + base.fields.size() + base.variants.size());
  const auto refuse = [&](std::string reason) {
    unfit_because_ = std::move(reason);
    return false;
  };
  if (const Value tag = base.tag ? fields.find(base.tag->text) : Value();
      tag.is_text() || tag.is(Tag::Symbol)) {
    for (const Schema& variant : base.variants) {
      if (variant.name->text == (tag.is_text() ? tag.text() : tag.as_symbol().text)) schema = &variant;
    }
  }
  for (const Field& field : schema->fields) {
    const Value given = fields.find(field.name->text);
    if (given.is(Tag::Empty)) {
      if (!field.is_optional && !field.default_value && !field.is_id)
        return refuse(fmt::format("`{}` is missing", field.name->text));
    } else if (auto fault = violation(given, field, &store_.root_scope())) {
      return refuse(std::move(fault->message));
    }
  }
  for (std::uint32_t i = 0; i < fields.size() && !schema->is_open; ++i) {
    if (!schema->find(fields.key(i)))
      return refuse(fmt::format("`{}` is no field of `{}`", fields.key(i), base.name->text));
  }
  return true;
}

void FieldChecker::check_default(const Field& field) {
  const Value fallback =
      field.default_value ? arguments_.default_value(field, &store_.root_scope()).settled() : kFailed;
  if (const auto fault =
          fallback.is_ready() ? violation(fallback, field, &store_.root_scope()) : std::nullopt)
    reporter_.report_once(
        field.default_value,
        {fault->code, field.default_value->loc, "in its default, " + fault->message, {{fault->note}}},
        nullptr);
}

}  // namespace wcl::core
