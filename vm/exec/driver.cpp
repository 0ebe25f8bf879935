#include "vm/exec/driver.h"

#include <algorithm>

#include "runtime/fault/fault.h"
#include "runtime/value/prefetch.h"
#include "vm/check/decorator_checker.h"
#include "vm/check/placement_checker.h"
#include "vm/check/structure_linter.h"
#include "vm/check/table_checker.h"
#include "vm/lookup/name_lookup.h"
#include "vm/lookup/sealer.h"
#include "vm/store/call_stack.h"
#include "vm/store/prefetch.h"
#include "vm/store/reporter.h"
#include "vm/store/slots.h"
#include "vm/store/step.h"
#include "vm/structure/walker.h"

namespace wcl::core {

namespace {

// The slots of a plain body from `first` on, up to the next that stands in a branch.
Agenda agenda_in(Scope& scope, std::uint32_t first) {
  const Layout& layout = scope.layout();
  std::uint32_t end = layout.has_guards ? first + 1 : layout.size();
  while (end < layout.size() && layout.items[end].guard == 0) ++end;
  return {&scope, first, end};
}

// The slots of the first few members, as far as they are attributes that stand side by side.
Agenda agenda_of(std::span<const Member> members) {
  constexpr std::size_t kMostMembers = 32;
  Agenda agenda{members[0].scope, members[0].item, members[0].item};
  for (const Member& member : members.first(std::min(members.size(), kMostMembers))) {
    if (member.scope != agenda.scope || member.item != agenda.end || member.how > Member::How::Set ||
        member.is_block())
      break;
    ++agenda.end;
  }
  return agenda;
}

}  // namespace

// What is no member: a `let`, a check, a condition or a directive.
void Driver::finish_item(Scope& scope, std::uint32_t i) {
  const Item& item = item_at(scope, i);
  if (item.guard != 0) {
    if (const Step<bool> is_live = walker_.in_effect(scope, i); !is_live.value_or(false)) return;
  }
  if (!item.decorators().empty())
    decorator_checker_.check_decorators(item.decorators(), &scope, loc_at(scope, i),
                                        item.name ? item.name->text : "this item");
  if (item.kind == ItemKind::Hidden || item.expands() ||
      (item.kind >= ItemKind::Inject && item.kind <= ItemKind::Remove))
    return;
  const Value value = item.kind == ItemKind::PartialLet ? names_.partial_let(scope, item.name).settled()
                                                        : slots_.read(scope, i).settled();
  if (item.kind == ItemKind::Validation) finish_scope(*value.pointer<Scope>());
  if (item.detail && !item.detail->rules.empty() && value.is_ready())
    block_checker_.check_own_rules(written_at(scope, i), value);
}

void Driver::see_directive(Scope& layer, std::uint32_t item, std::size_t first) {
  linter_.see_directive(layer, item, members_.from(first));
}

void Driver::adopt(Driver& helper) {
  deferred_.insert(deferred_.end(), helper.deferred_.begin(), helper.deferred_.end());
  helper.deferred_.clear();
}

void Driver::finish_scope(Scope& scope) {
  if (scope.layout().repeats_a_variable) block_checker_.check_variables(scope);
  for (std::uint32_t i = 0; i < scope.layout().size(); ++i) finish_item(scope, i);
}

void Driver::finish_attribute(Block& block, const Member& member, Value value, const Schema* schema) {
  // Most attributes have no decorator and no field, so nothing can be wrong with them.
  if (member.how <= Member::How::Set && member.kind == ItemKind::Attribute &&
      !item_at(*member.scope, member.item).detail &&
      (!schema || (schema->is_open && !field_named(*schema, member.name))))
    return;
  for (const Member* layer = &member; layer->how == Member::How::Updated;
       layer = &table_before(*layer->scope))
    finish_scope(*layer->scope);
  block_checker_.check_attribute(block, member, value, schema);
}

void Driver::finish_members(Block& block, const Schema* schema, std::size_t first) {
  if (is_open(block.scope)) {
    block_checker_.check_fragments(merged_of(block), first);
  } else if (block.scope.up && !block.scope.body->decorators().empty()) {
    decorator_checker_.check_decorators(block.scope.body->decorators(), block.scope.up, block.scope.body->loc,
                                        title_of(block.scope));
  }
  std::size_t blocks = 0;
  const std::size_t end = members_.size();
  Pace pace = delegator_.pace_for_blocks(end - first);
  for (std::size_t i = first; i < end; ++i) {
    if (members_[i].is_block() && !members_[i].is_finished && pace.is_due(i - first))
      delegator_.share_blocks({members_.data() + i, end - i});
    const Member member = members_[i];
    if (member.is_block()) {
      ++blocks;
      // A block of literals was finished when it was compiled.
      if (member.is_finished || member.scope->body->slots()[member.item].is(Tag::Block)) continue;
      prefetch_blocks({members_.data(), end}, i);
      if (i + kFarAhead < end && members_[i + 2].is_block() && members_[i + 1].is_block() &&
          !stack_.territory().is_helper())
        prefetch_parts(members_[i + 2].slot(), members_[i + 1].slot());
      finish(block_of(block_value(member)));
      continue;
    }
    if (member.how <= Member::How::Set && !is_filled(member.scope->slots()[member.item]))
      slots_.evaluate(agenda_of({members_.data() + i, end - i}));
    const Value value = sealer_.output_of(block, member, schema).settled();
    if (value.has(Value::kHoldsBlock)) defer(value, member.scope, loc_of(member));
    if (member.how != Member::How::Default) finish_attribute(block, member, value, schema);
  }
  if (blocks > 1 && is_open(block.scope)) linter_.check_children(block, members_.from(first));
}

void Driver::finish_gathered(Block& block) {
  delegator_.share_written_blocks(block.scope);
  const Gathered members(members_);
  const Schema* schema = nullptr;
  const bool is_whole = sealer_.gather_members(block, this, schema) == Progress::Ready;
  finish_members(block, schema, members.first());
  if (is_whole && schema) block_checker_.check_schema(block, *schema, members.first());
  if (is_whole && placement_checker_.has_rules())
    placement_checker_.check_placement(block, schema, members.first());
  if (block.head.shape) return;
  // A run needs the most memory at its end.
  if (!block.scope.up) delegator_.trim_helpers();
  // Even after a failure, building the body finds the repeated IDs.
  expect_settled(sealer_.build_body(block, schema, members.first()));
  if (!is_whole) block.head.shape = nullptr;
}

// A body in which each item is one key is printed from its slots. False if it turns out not to be one.
bool Driver::finish_plain(Block& block) {
  Scope& scope = block.scope;
  const Layout& layout = scope.layout();
  bool is_whole = true;
  for (std::uint32_t i = 0; i < layout.size(); ++i) {
    const Item& item = layout.items[i];
    const Value state = state_of(scope.slots()[i]);
    if (is_plain_value(state)) continue;
    if (item.guard != 0) {
      const Step<bool> is_live = walker_.in_effect(scope, i);
      is_whole &= is_live.is_ready();
      if (!is_live.value_or(false)) continue;
    }
    if (state.is(Tag::Thunk)) slots_.evaluate(agenda_in(scope, i));
    const Value value = slots_.read(scope, i).settled();
    is_whole &= value.is_ready() || item.is_variable();
    if (!value.is_ready()) continue;
    if (item.kind == ItemKind::Block) {
      if (value.as_block().id_size != 0 || is_open(block_of(value).scope)) return false;
      finish(block_of(value));
    } else if (item.is_attribute()) {
      if (value.has(Value::kHoldsBlock)) defer(value, &scope, loc_at(scope, i));
      if (item.kind == ItemKind::Table) table_checker_.check_table(written_at(scope, i), value);
    } else if (item.kind == ItemKind::Validation) {
      finish_item(scope, i);
    }
  }
  if (is_whole && !block.head.shape) sealer_.seal_plain(block);
  return true;
}

void Driver::finish(Block& block) {
  assert(stack_.is_empty());
  if (is_literal(block) || (flags_of(block) & kFinished) != 0) return;
  stack_.territory().require_own(block.scope);
  const Body& body = *block.scope.body;
  const Loc outer = stack_.idle_loc();
  if (block.scope.up) stack_.set_idle_loc(body.loc);
  heap_.tick(body.layout->size());
  const bool is_plain = body.layout->is_plain && !body.has(Body::kOpen) &&
                        (body.layout->shape || body.layout->size() <= 64) &&
                        !placement_checker_.has_rules() &&
                        (!body.header || (!body.header->schema && body.header->decorators.empty()));
  if (!is_plain || !finish_plain(block)) finish_gathered(block);
  set_flags(block, flags_of(block) | kFinished);
  stack_.set_idle_loc(outer);
}

void Driver::finish_value(Value value) {
  if (value.is(Tag::Block)) return finish(block_of(value));
  if (value.depth() != 2 || !value.has(Value::kHoldsBlock)) return;
  if (value.is(Tag::List))
    std::ranges::for_each(value.items(), [&](Value element) { finish_value(element); });
  for (std::uint32_t i = 0; value.is(Tag::Map) && i < value.size(); ++i) finish_value(Fields(value).value(i));
}

void Driver::open_deferred() {
  // After help, these are out of order. So only a run that starts over can say what a warning's notes are.
  if (reporter_.stops_at() == Reporter::StopsAt::Errors) reporter_.stop_at(Reporter::StopsAt::Anything);
  for (const Deferred& one : deferred_) {
    stack_.set_idle_loc(one.loc);
    try {
      expect_settled(sealer_.open(one.value));
    } catch (const Fault& fault) {
      reporter_.report_fault(fault, one.loc, one.scope);
    }
  }
  deferred_.clear();
}

}  // namespace wcl::core
