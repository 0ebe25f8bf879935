#include "vm/check/field_checker.h"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include <utility>
#include <vector>

#include "ir/compute.h"
#include "runtime/fault/joined.h"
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
  return names.empty() ? "nothing" : fmt::format("`{}`", joined(names, "`, `"));
}

const Schema& variant_for(const Fields& map, const Schema& base) {
  const Value tag = base.tag ? map.find(base.tag->text) : Value();
  if (!tag.is_text() && !tag.is(Tag::Symbol)) return base;
  const Schema* found = &base;
  for (const Schema& variant : base.variants) {
    if (variant.name->text == (tag.is_text() ? tag.text() : tag.as_symbol().text)) found = &variant;
  }
  return *found;
}

// The mark may stand on another declaration of the name, such as the column of another fragment.
std::string FieldChecker::shown(Value value, const Field& field) const {
  return image_.has(field.name, Trait::Sensitive) ? "<redacted>" : quote(value, image_.sensitive_names);
}

bool FieldChecker::may_search(Asking asking) const { return asking.searches_document || stack_.is_empty(); }

// A block counts as found if the search is not ready.
bool FieldChecker::exists(std::string_view kind, std::string_view id) {
  Found found;
  heap_.tick(1 + id.size() / sizeof(Value));
  const auto is_unready = [&](Progress progress) {
    if (!stack_.is_empty()) search_progress_ |= progress;
    return progress != Progress::Ready;
  };
  if (kind == "table" &&
      (is_unready(selectors_.find_tables(id, {&store_.root_scope()}, found)) || !found.empty()))
    return true;
  const Step<BlockList*> all = descendants_.everywhere(nullptr, MadeNames::kDeepId, false, nullptr);
  if (is_unready(all.progress())) return true;
  if (!id.empty()) children_.blocks_with_id(**all, id, nullptr, found);
  return std::ranges::any_of(found,
                             [&](Value block) { return block_of(block).scope.body->name->text == kind; });
}

// An argument of the wrong type is reported where it stands.
std::optional<Fault> FieldChecker::fault_under(Value value, const Rule& rule, const Field& field,
                                               Scope* scope, Asking asking) {
  const Value bound = arguments_.value(*rule.bound, scope).settled();
  const std::string_view name = asking.subject;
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
      if (!bound.is_text() || !may_search(asking)) break;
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
  return first_fault(value, field, scope, {field.name->text});
}

std::optional<Fault> FieldChecker::first_fault(Value value, const Field& field, Scope* scope, Asking asking) {
  if (value.is(Tag::Null) && field.is_optional) return std::nullopt;
  std::optional<Fault> fault = wrong_type(value, field.type, field, asking);
  return fault ? fault : broken_rule(value, field, scope, asking);
}

bool FieldChecker::fits(Value value, const Type& type, Asking asking) {
  if (plainly_matches(value, type)) return true;
  unfit_because_.clear();
  return matches(heap_, value, type, may_search(asking) ? this : nullptr);
}

std::optional<Fault> FieldChecker::wrong_type(Value value, const Type& type, const Field& field,
                                              Asking asking) {
  if (fits(value, type, asking)) return std::nullopt;
  if (const auto outside = find_out_of_range(heap_, value, type))
    return Fault{Code::E073,
                 fmt::format("`{}` must be of type {}, but {} {}", asking.subject, spell(type),
                             value.is(Tag::Int) ? "is" : "holds", shown(outside->number, field)),
                 fmt::format("`{}` goes from {} to {}", outside->type->name, outside->type->least,
                             outside->type->most)};
  if (!unfit_because_.empty())
    return Fault{Code::E071, fmt::format("`{}` must be of type {}, but in it {}", asking.subject, spell(type),
                                         unfit_because_)};
  const bool may_hold_secrets = value.depth() > 0 && !image_.sensitive_names.empty();
  const std::string given = value.is(Tag::Null) || value.has(Value::kHoldsBlock) || may_hold_secrets
                                ? with_article(value)
                                : fmt::format("{}: {}", with_article(value), shown(value, field));
  return Fault{Code::E071,
               fmt::format("`{}` must be of type {}, but is {}", asking.subject, spell(type), given)};
}

std::optional<Fault> FieldChecker::broken_rule(Value value, const Field& field, Scope* scope, Asking asking) {
  heap_.tick(1 + field.rules.size() + (field.symbols && value.is_sequence() ? value.size() : 0));
  for (const Value one : !field.symbols                              ? std::span<const Value>()
                         : value.is(Tag::List) || value.is(Tag::Set) ? value.items()
                                                                     : std::span<const Value>(&value, 1)) {
    if (!one.is(Tag::Symbol) || field.symbols->find(one.as_symbol().text)) continue;
    Suggestion suggestion(one.as_symbol().text);
    const std::span<const Name> candidates =
        reporter_.is_crowded() ? std::span<const Name>() : field.symbols->members;
    heap_.tick(candidates.size());
    for (const Name& member : candidates) suggestion.consider(member.text);
    std::vector<std::string_view> members;
    for (const Name& member :
         field.symbols->members.first(std::min<std::size_t>(field.symbols->members.size(), 20)))
      members.push_back(member.text);
    return Fault{Code::E100,
                 fmt::format("in `{}`, {} is not in the symbol set `{}`", asking.subject, shown(one, field),
                             field.symbols->name->text),
                 suggestion.note().empty() || image_.has(field.name, Trait::Sensitive)
                     ? "the set has " + listed(members)
                     : suggestion.note()};
  }
  for (const Rule& rule : field.rules) {
    std::optional<Fault> fault = fault_under(value, rule, field, scope, asking);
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
  const Fields fields(map);
  const Schema* schema = &variant_for(fields, base);
  heap_.tick(fields.size() + base.fields.size() + base.variants.size());
  const auto refuse = [&](std::string reason) {
    unfit_because_ = std::move(reason);
    return false;
  };
  for (const Field& field : schema->fields) {
    const Value given = fields.find(field.name->text);
    if (given.is(Tag::Empty)) {
      if (!field.is_optional && !field.default_value && !field.is_id)
        return refuse(fmt::format("`{}` is missing", field.name->text));
    } else if (auto fault = first_fault(given, field, &store_.root_scope(), {field.name->text, true})) {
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
