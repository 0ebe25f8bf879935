#include "vm/exec/driver.h"

#include <algorithm>
#include <utility>

#include "runtime/fault/fault.h"
#include "runtime/platform/parallel.h"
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
#include "vm/structure/gatherer.h"
#include "vm/structure/walker.h"

namespace wcl::core {

namespace {

// A body with this many children is worth sharing, whatever they hold.
constexpr std::size_t kManyBlocks = 2048;
// The helpers keep the members of these rounds until the last is done.
constexpr std::uint32_t kMostRoundsAtOnce = 8192;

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

// The helpers walk some rounds from `first` on, and finish their blocks while those are still in the cache.
// Gives the first round whose members are not yet on the member stack.
std::uint32_t Driver::share_rounds(Value rounds, const Body& body, std::uint32_t first,
                                   const Search& search) {
  struct Walked {
    const MemberStack* members = nullptr;  // Null unless the round is done.
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };
  Vector<Walked> walked(std::min(rounds.size() - first, kMostRoundsAtOnce), &heap_.budget());
  const auto round_at = [&](std::size_t number) { return &round_of(rounds, body, first + number); };
  helpers_->share(walked.size(), round_at, [&](Driver& helper, std::size_t number) {
    const std::size_t start = helper.members_.size();
    Search own{.ways = search.ways, .finisher = &helper};
    if (helper.walker_.walk(*round_at(number), own, Member::How::Written) != Progress::Ready) return;
    helper.finish_blocks_ahead(start);
    walked[number] = {&helper.members_, static_cast<std::uint32_t>(start),
                      static_cast<std::uint32_t>(helper.members_.size() - start)};
  });
  for (const Walked& round : walked) {
    if (!round.members) break;
    members_.append(round.members->from(round.first).first(round.count));
    ++first;
  }
  return first;
}

// For a helper, whose round has left its members on the stack from `first` on.
void Driver::finish_blocks_ahead(std::size_t first) {
  for (std::size_t i = first; i < members_.size(); ++i) {
    if (!members_[i].is_whole) continue;
    finish(block_of(members_[i].slot()));
    members_[i].is_finished = true;
  }
}

Progress Driver::walk_rounds(Value rounds, const Body& body, Search& search, Member::How how) {
  // Finishing a block takes a few times the work of finding it.
  constexpr std::uint32_t kWeight = 4;
  // A directive may yet remove the blocks that an open block's loop makes.
  const bool may_share = helpers_ && rounds.size() > 1 && how == Member::How::Written &&
                         !is_open(*container_of(&round_of(rounds, body, 0)));
  Pace pace(may_share ? helpers_ : nullptr, heap_, rounds.size(), kWeight);
  Progress progress = Progress::Ready;
  for (std::uint32_t i = 0; i < rounds.size(); ++i) {
    for (bool shares = pace.is_due(i); shares && i < rounds.size();) {
      const std::uint32_t first = std::exchange(i, share_rounds(rounds, body, i, search));
      shares = i - first == kMostRoundsAtOnce;
    }
    if (i == rounds.size()) break;
    progress |= walker_.walk(round_of(rounds, body, i), search, how);
  }
  return progress;
}

void Driver::share_blocks(std::span<Member> members) {
  const auto unit_of = [&](std::size_t number) {
    const Member& member = members[number];
    return member.is_block() && !member.is_finished ? &block_of(block_value(member)).scope : nullptr;
  };
  helpers_->share(members.size(), unit_of, [&](Driver& helper, std::size_t number) {
    // The flags of other members may be changing.
    if (number + kFarAhead < members.size() && members[number + kFarAhead].is_block())
      prefetch_slot(members[number + kFarAhead].slot());
    if (number + kNearAhead < members.size() && members[number + kNearAhead].is_block())
      prefetch_around(block_of(members[number + kNearAhead].slot()).scope.body);
    helper.finish(block_of(block_value(members[number])));
    members[number].is_finished = true;
  });
}

// The walk over a body evaluates its `let`s and checks before any child is finished. Where those query the
// children, the lead would do most of their work alone.
void Driver::share_written_blocks(Scope& scope) {
  const std::size_t many = split_threshold(kManyBlocks, 8);
  if (scope.layout().size() < many || is_open(scope)) return;
  std::size_t blocks = 0;
  bool has_other_work = false;
  for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
    if (scope.slots()[i].is_ready()) continue;
    const Item& item = item_at(scope, i);
    blocks += item.kind == ItemKind::Block ? 1 : 0;
    has_other_work |= !item.is_output() && !item.has(Item::kLambda);
  }
  if (blocks < many || !has_other_work || !helpers_->can_help()) return;
  const Gathered written(members_);
  // This search runs no code.
  Search search{.ways = MadeNames::kKind, .is_written_only = true};
  if (gatherer_.gather(scope, search) == Progress::Ready && written.size() > 1)
    share_blocks(members_.from(written.first()));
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
  Pace pace(helpers_, heap_, end - first, 1);
  for (std::size_t i = first; i < end; ++i) {
    if (members_[i].is_block() && !members_[i].is_finished && pace.is_due(i - first))
      share_blocks({members_.data() + i, end - i});
    const Member member = members_[i];
    if (member.is_block()) {
      ++blocks;
      if (member.is_finished) continue;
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
  if (helpers_) share_written_blocks(block.scope);
  const Gathered members(members_);
  const Schema* schema = nullptr;
  const bool is_whole = sealer_.gather_members(block, this, schema) == Progress::Ready;
  finish_members(block, schema, members.first());
  if (is_whole && schema) block_checker_.check_schema(block, *schema, members.first());
  if (is_whole && placement_checker_.has_rules())
    placement_checker_.check_placement(block, schema, members.first());
  if (block.head.shape) return;
  // A run needs the most memory at its end.
  if (helpers_ && !block.scope.up) helpers_->trim();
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
