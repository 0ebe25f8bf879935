// A value against its field, and a block against its schema.
#include <absl/cleanup/cleanup.h>
#include <fmt/format.h>

#include "ir/compute.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/display.h"
#include "runtime/value/operators.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

bool holds(std::span<const std::string_view> names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

std::string listed(std::span<const std::string_view> names) {
  return names.empty() ? "nothing" : fmt::format("`{}`", fmt::join(names, "`, `"));
}

const Scope& leader_of(Block& block) {
  return is_open(block.scope) ? fragment_of(block).merged->fragments[0]->block().scope : block.scope;
}

}  // namespace

// The mark may stand on another declaration of the name, such as the column of another fragment.
std::string Run::shown(Value value, const Field& field) const {
  return image_.has(field.name, Trait::Sensitive) ? "<redacted>" : quote(value, image_.sensitive_names);
}

// The strings of the decorator's first parameter.
std::vector<std::string_view> Run::names_in(const Decorator& decorator, Scope* scope) {
  const std::string_view parameters =
      builtin_decorators()[static_cast<std::size_t>(decorator.kind)].parameters;
  const Argument* given = decorator.find(parameters.substr(0, parameters.find('!')));
  const Value value = given ? argument(*given, scope) : Value();
  std::vector<std::string_view> names;
  heap_.tick(value.is(Tag::List) ? value.size() : 1);
  for (const Value element : value.is(Tag::List) ? value.items() : std::span(&value, 1)) {
    if (element.is_text()) names.push_back(element.text());
  }
  return names;
}

// An argument of the wrong type is reported where it stands.
std::optional<Fault> Run::broken_rule(Value value, const Rule& rule, const Field& field, Scope* scope) {
  const Value bound = argument(*rule.bound, scope);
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
      if (!bound.is_text() || !frames_.empty()) break;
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

// Inside a frame it leaves out what takes the whole document.
std::optional<Fault> Run::violation(Value value, const Field& field, Scope* scope) {
  if (value.is(Tag::Null) && field.is_optional) return std::nullopt;
  heap_.tick(1 + field.rules.size() + (field.symbols && value.is_sequence() ? value.size() : 0));
  const auto fits = [&] {
    unfit_because_.clear();
    return matches(heap_, value, field.type, frames_.empty() ? this : nullptr);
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
    if (const Value custom = rule.message ? argument(*rule.message, scope) : Value(); custom.is_text())
      fault->note = std::exchange(fault->message, custom.text());
    return fault;
  }
  return std::nullopt;
}

bool Run::is_instance(Value value, const Name& kind) {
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

bool Run::map_satisfies(Value map, const Schema& base) {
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
    } else if (auto fault = violation(given, field, &root_->scope)) {
      return refuse(std::move(fault->message));
    }
  }
  for (std::uint32_t i = 0; i < fields.size() && !schema->is_open; ++i) {
    if (!schema->find(fields.key(i)))
      return refuse(fmt::format("`{}` is no field of `{}`", fields.key(i), base.name->text));
  }
  return true;
}

// Both a reader of the field and the check of the block may find it missing.
Value Run::report_missing(Block& block, const Field& field) {
  if (!memos_.try_emplace({&block, field.name, kMissing}).second) return kFailed;
  const Scope& leader = leader_of(block);
  return report({Code::E070,
                 leader.body->loc,
                 fmt::format("`{}` lacks {}`{}`", title_of(leader),
                             field.is_id ? "an ID, for the field " : "the required field ", field.name->text),
                 {{"the field is declared", field.loc}}},
                leader.up, field.name->text);
}

void Run::check_id(Block& block, Decorators decorators) {
  for (const Decorator& decorator : decorators) {
    if (decorator.kind != DecoratorKind::IdPattern) continue;
    for (const std::string_view pattern : names_in(decorator, &root_->scope)) {
      const std::string_view id = block.head.id();
      if (!id.empty() && matches_glob(pattern, id)) continue;
      report({Code::E077,
              leader_of(block).body->loc,
              id.empty() ? fmt::format("this block needs an ID that matches `{}`", pattern)
                         : fmt::format("the ID `{}` does not match `{}`", id, pattern),
              {{"the pattern is", decorator.loc}}},
             leader_of(block).up);
    }
  }
}

void Run::check_schema(Block& block, const Schema& schema, std::size_t first) {
  heap_.tick(schema.fields.size());
  for (std::size_t i = first; i < members_.size(); ++i)
    position_of(members_[i].name) = static_cast<std::uint32_t>(i);
  for (const Field& field : schema.fields) {
    const std::uint32_t position = position_of(field.name);
    const bool is_there = field.is_id ? block.head.id_size != 0
                                      : position >= first && position < members_.size() &&
                                            members_[position].name == field.name;
    if (!is_there && !field.is_optional) report_missing(block, field);
  }
  check_id(block, schema_of(block)->decorators);
  for (const Field& field : schema.fields) {
    if (field.type.kind != Type::Kind::Identifier || block.head.id_size == 0) continue;
    check_id(block, field.decorators);
    if (const auto fault =
            field.is_id ? violation(Value::identifier(block.head.id()), field, &root_->scope) : std::nullopt)
      report({fault->code,
              leader_of(block).body->loc,
              fault->message,
              {{fault->note}, {"the field is declared", field.loc}}},
             leader_of(block).up, field.name->text);
  }
}

// A block's kind, `table` or `table:SCHEMA`. Empty for a table that failed.
std::string Run::placement_kind(Block& block, const Member& member) {
  if (member.is_block()) return std::string(member.name->text);
  const Value table = value_of(block, member);
  if (!table.is_ready()) return "";
  const Schema* columns = table.is(Tag::Table) ? table.as_table().schema : nullptr;
  return columns && columns->name ? fmt::format("table:{}", columns->name->text) : "table";
}

void Run::check_child_counts(Block& block, const Decorator& rule, std::size_t first) {
  const std::vector<std::string_view> kinds = names_in(rule, &root_->scope);
  if (kinds.empty()) return;
  const auto bound = [&](std::string_view parameter, std::int64_t otherwise) {
    const Value given = rule.find(parameter) ? argument(*rule.find(parameter), &root_->scope) : Value();
    return given.is(Tag::Int) ? given.as_int() : otherwise;
  };
  std::int64_t count = 0;
  heap_.tick(members_.size() - first);
  for (std::size_t i = first; i < members_.size(); ++i) {
    const Member member = origin_of(members_[i]);
    count += member.is_block() ? member.name->text == kinds[0]
                               : member.kind == ItemKind::Table && placement_kind(block, member) == kinds[0];
  }
  const auto refuse = [&](Code code, std::string message) {
    report({code, block.scope.body->loc, std::move(message), {{"the rule is", rule.loc}}}, block.scope.up,
           kinds[0]);
  };
  const std::string title = block.scope.up ? fmt::format("`{}`", title_of(block.scope)) : "the document";
  if (count < bound("min", 0))
    refuse(Code::E097,
           fmt::format("{} needs at least {} `{}`, but has {}", title, bound("min", 0), kinds[0], count));
  if (count > bound("max", count))
    refuse(Code::E098,
           fmt::format("{} may have at most {} `{}`, but has {}", title, bound("max", 0), kinds[0], count));
  std::int64_t depth = 0;
  for (const Block* around = &block; around->scope.up && around->scope.body->name->text == kinds[0];
       around = &host_of(around->scope.up))
    ++depth;
  if (depth > 0 && depth - 1 == bound("max_depth", -1))
    refuse(Code::E099, fmt::format("`{}` nests more than {} deep", kinds[0], depth - 1));
}

void Run::check_placement(Block& block, const Schema* schema, std::size_t first) {
  const auto schema_called = [&](std::string_view name) {
    return image_.declared(image_.names.find(name)).schema;
  };
  const std::string_view own_kind = block.scope.up ? block.scope.body->name->text : "_root";
  if (!block.scope.up) schema = schema_called(own_kind);
  if (schema && !schema->rules_children && block.scope.up) schema = schema_of(block);
  std::vector<std::string_view> allowed;
  for (const Decorator& decorator : schema ? schema->decorators : Decorators()) {
    if (decorator.kind != DecoratorKind::Child && decorator.kind != DecoratorKind::Children) continue;
    std::ranges::copy(names_in(decorator, &root_->scope), std::back_inserter(allowed));
    if (decorator.kind == DecoratorKind::Child) check_child_counts(block, decorator, first);
  }
  for (std::size_t i = first; i < members_.size(); ++i) {
    const Member member = origin_of(members_[i]);
    if (member.kind == ItemKind::Attribute) continue;
    const std::string kind = placement_kind(block, member);
    if (kind.empty()) continue;
    heap_.tick(1 + allowed.size());
    const Schema* own =
        member.is_block() ? schema_of(whole_of(block_of(member.slot()))) : schema_called(kind);
    const bool fills_a_field = schema && schema->find(member.name->text);
    if (schema && schema->rules_children && !holds(allowed, kind) && !fills_a_field)
      report({Code::E095,
              loc_of(member),
              fmt::format("`{}` cannot hold `{}`", own_kind, kind),
              {{"it may hold " + listed(allowed)}}},
             member.scope);
    const Decorator* parent = own ? find_decorator(own->decorators, DecoratorKind::Parent) : nullptr;
    if (const auto parents = parent ? names_in(*parent, &root_->scope) : allowed;
        parent && !holds(parents, own_kind))
      report({Code::E096,
              loc_of(member),
              fmt::format("`{}` cannot stand in `{}`", kind, own_kind),
              {{"it may stand in " + listed(parents)}}},
             member.scope);
  }
}

}  // namespace wcl::core
