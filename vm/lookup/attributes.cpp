#include "vm/lookup/attributes.h"

#include "runtime/fault/fault.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/store.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/walker.h"

namespace wcl::core {
namespace {

using How = Member::How;

// A search that passed more scopes and items than this is worth remembering.
constexpr std::uint32_t kLongSearch = 32;

}  // namespace

Step<Value> Attributes::decided_value(Block& host, const Member& member) {
  if (tracer_.is_on()) tracer_.note(member);
  switch (member.how) {
    case How::Clash: return kFailed;
    case How::Joined: return joiner_->joined_table(host, member.name);
    case How::Updated: return rows_before(*member.scope, member.scope->layout().size());
    default: return slots_.read(*member.scope, member.item);
  }
}

Step<Value> Attributes::attribute(Block& block, const Name* name, Search search) {
  Scope& scope = block.scope;
  const Layout& layout = scope.layout();
  if (!is_open(scope) && !scope.body->generates(name, MadeNames::kAttribute)) {
    const std::uint32_t item = layout.first_value(name);
    if (item == kNone) return default_of(block, name, search.view);
    if (layout.items[item].is_attribute() && layout.items[item].guard == 0 &&
        layout.next_value(item) == kNone && !tracer_.is_on())
      return slots_.read(scope, item);
  }
  slots_.territory().require_searchable(block);
  const bool is_whole =
      !search.last_layer && !(search.view && search.view->has(Viewpoint::kHeader | Viewpoint::kArgument));
  const std::pair<const Block*, const Name*> key(&block, name);
  if (is_whole && (!layout.expanders.empty() || layout.size() > kLongSearch ||
                   (is_open(scope) && merged_of(block).holders))) {
    if (const auto known = found_.find(key); known != found_.end())
      return known->second ? value_of(block, *known->second) : default_of(block, name, search.view);
  }
  search.name = name;
  search.ways = MadeNames::kAttribute;
  const Gathered found(members_);
  if (const Progress progress = gatherer_.gather(scope, search); progress != Progress::Ready) return progress;
  if (is_whole && search.steps > kLongSearch)
    found_[key] = found.size() == 0 ? nullptr : store_.heap().make(found[0]);
  if (found.size() > 0) return value_of(block, found[0]);
  return search.last_layer ? kAbsent : default_of(block, name, search.view);
}

Step<Value> Attributes::rows_before(Scope& scope, std::uint32_t item) {
  if (scope.body->role != Role::Update || scope.slots()[1].is(Tag::Null))
    throw Fault{Code::E050, "a row directive needs a table", "put it inside `update table#name { }`"};
  while (item-- > 0) {
    if (item_at(scope, item).kind != ItemKind::Rows) continue;
    const Step<bool> is_live = walker_.in_effect(scope, item);
    if (!is_live.is_ready()) return is_live.progress();
    if (*is_live) return slots_.read(scope, item);
  }
  return value_of(block_of(scope.slots()[0]), table_before(scope));
}

Step<const Schema*> Attributes::variant_of(Block& block, const View* view) {
  const Schema* schema = schema_of(block);
  if (schema->variants.empty() || !schema->tag) return schema;
  const Step<Value> tag = attribute(block, schema->tag, {.view = view});
  if (!tag.is_ready()) return tag.progress();
  const std::string_view text = tag.is(Tag::Symbol) ? tag->as_symbol().text
                                : tag->is_text()    ? tag->text()
                                                    : "";
  for (const Schema& variant : schema->variants) {
    if (variant.name->text == text) return &variant;
  }
  return schema;
}

Step<const Field*> Attributes::defaulted_field(Block& block, const Name* name, const View* view) {
  const Schema* schema = schema_of(block);
  if (!schema || !image_.has(name, Trait::Changeable)) return nullptr;
  const auto default_in = [&](const Schema& one) {
    const Field* field = field_named(one, name);
    return field ? field->default_value : nullptr;
  };
  const auto differs = [&](const Schema& variant) { return default_in(variant) != default_in(*schema); };
  if (name != schema->tag && std::ranges::any_of(schema->variants, differs)) {
    const Step<const Schema*> variant = variant_of(block, view);
    if (!variant.is_ready()) return variant.progress();
    schema = *variant;
  }
  if (!default_in(*schema)) return nullptr;
  // A child of the field's name satisfies it.
  const Gathered children(members_);
  Search search{name, MadeNames::kKind, view};
  if (const Progress progress = gatherer_.gather(block.scope, search); progress != Progress::Ready)
    return progress;
  return children.size() > 0 ? nullptr : schema->find(name->text);
}

Step<Value> Attributes::default_of(Block& block, const Name* name, const View* view) {
  const Step<const Field*> field = defaulted_field(block, name, view);
  if (!field.is_ready()) return field.progress();
  if (!*field) return kAbsent;
  if (tracer_.is_on()) tracer_.note({&block.scope, name, 0, How::Default, ItemKind::Attribute, false});
  return arguments_.default_value(**field, &store_.root_scope());
}

}  // namespace wcl::core
