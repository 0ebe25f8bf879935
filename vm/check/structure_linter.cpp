#include "vm/check/structure_linter.h"

#include <algorithm>
#include <vector>

#include "vm/store/reporter.h"
#include "vm/store/step.h"
#include "vm/structure/precedence.h"
#include "vm/structure/walker.h"

namespace wcl::core {
namespace {

const Scope& scope_of(const Member& child) { return block_of(child.slot()).scope; }

// Null if the two bodies set no attribute in common.
const Name* shared_attribute(const Layout& one, const Layout& other) {
  for (const Item& item : one.items) {
    if (!item.is_attribute()) continue;
    for (std::uint32_t i = other.first_value(item.name); i != kNone; i = other.next_value(i)) {
      if (other.items[i].is_attribute()) return item.name;
    }
  }
  return nullptr;
}

bool matches(ItemKind directive, Selection selection, std::span<const Member> members) {
  // A bare name is an attribute to `remove`, but every child of that kind to `update`.
  if (directive == ItemKind::Update && selection.by == Selection::By::Name) selection.by = Selection::By::All;
  std::uint32_t passed = 0;
  return std::ranges::any_of(members, [&](const Member& member) {
    return member.name && Precedence::may_select(selection, member) &&
           (selection.by != Selection::By::Index || passed++ == selection.index);
  });
}

}  // namespace

void StructureLinter::check_children(Block& block, std::span<const Member> members) {
  // Most blocks have no two children of one kind, which these bits tell without a sort.
  std::uint64_t seen = 0;
  std::uint64_t repeated = 0;
  const auto bit_of = [](const Member& member) {
    return member.is_block() ? std::uint64_t{1} << (member.name->number & 63) : 0;
  };
  for (const Member& member : members) {
    repeated |= seen & bit_of(member);
    seen |= bit_of(member);
  }
  if (repeated == 0) return;
  std::vector<Member> children;
  for (const Member& member : members) {
    if ((repeated & bit_of(member)) != 0 && member.slot().as_block().id_size == 0) children.push_back(member);
  }
  std::ranges::stable_sort(children, {}, [](const Member& child) { return child.name->number; });
  const Schema* schema = schema_of(block);
  for (auto first = children.begin(); first != children.end();) {
    const auto end =
        std::find_if(first, children.end(), [&](const Member& one) { return one.name != first->name; });
    const Field* field = schema ? schema->find(first->name->text) : nullptr;
    if (end - first > 1 && !(field && field->type.kind == Type::Kind::List)) check_kind({first, end});
    first = end;
  }
}

// A fragment that gives several children, a loop, and one text that makes them all, each show that a list is
// meant.
void StructureLinter::check_kind(std::span<const Member> children) {
  for (std::size_t i = 0; i < children.size(); ++i) {
    const Member& child = children[i];
    if (scope_of(child).body->has(Body::kPartial) || stands_in_a_loop(child)) return;
    if (i > 0 && (container_of(child.scope) == container_of(children[i - 1].scope) ||
                  container_of(child.scope)->body == container_of(children[i - 1].scope)->body))
      return;
  }
  const Member& first = children[0];
  if (first.how != Member::How::Written || Reporter::is_allowed(Code::W102, &scope_of(first)) ||
      Reporter::is_allowed(Code::W102, first.scope))
    return;
  for (const Member& later : children.subspan(1)) {
    if (later.how == Member::How::Set || reporter_.has_reported_lint(Code::W102, loc_of(later))) continue;
    heap_.tick(scope_of(later).layout().size());
    const Name* shared = shared_attribute(scope_of(later).layout(), scope_of(first).layout());
    if (!shared) continue;
    reporter_.report_lint(
        {Code::W102,
         loc_of(later),
         fmt::format("this `{0}` does not override the other's `{1}`; the output has a list of both",
                     later.name->text, shared->text),
         {{"the other is", loc_of(first)},
          {later.how == Member::How::Written
               ? fmt::format("to merge them, write `partial {}` for both", later.name->text)
               : fmt::format("to change that one, write `update {}[0] {{ set {{ ... }} }}`",
                             later.name->text)}}},
        later.scope);
  }
}

void StructureLinter::see_directive(Scope& layer, std::uint32_t item, std::span<const Member> members) {
  const Item& written = item_at(layer, item);
  assert(written.kind == ItemKind::Update || written.kind == ItemKind::Remove);
  Directive& directive = directives_.try_emplace(loc_at(layer, item), Directive{written.kind}).first->second;
  if (directive.has_matched) return;
  // Trying each of many directives on each of many members would take quadratic time, so those count as
  // matched.
  constexpr std::size_t kMostPairs = std::size_t{1} << 20;
  directive.has_matched =
      layer.layout().size() > 16 && std::size_t{layer.layout().size()} * members.size() > kMostPairs;
  if (directive.has_matched) return;
  heap_.tick(members.size());
  // A match counts even where its `when` is false, since it shows that the selector is right.
  directive.has_matched = std::ranges::any_of(written.detail->selections, [&](const Selection& selection) {
    return matches(written.kind, selection, members);
  });
  if (!directive.has_matched && !directive.first_layer && !Reporter::is_allowed(Code::W103, &layer) &&
      walker_.in_effect(layer, item).value_or(false)) {
    reporter_.require_lead();
    directive.first_layer = &layer;
  }
}

void StructureLinter::adopt(const StructureLinter& helper) {
  for (const auto& [loc, directive] : helper.directives_)
    directives_.try_emplace(loc, directive).first->second.has_matched |= directive.has_matched;
}

void StructureLinter::report_idle_directives() {
  // After an error, a block may lack the very member that a directive is for.
  if (reporter_.has_errors()) return;
  for (const auto& [loc, directive] : directives_) {
    if (directive.has_matched || !directive.first_layer) continue;
    reporter_.report_lint(
        {Code::W103,
         loc,
         fmt::format("this `{}` matches nothing in any block that its macro changes",
                     directive.kind == ItemKind::Update ? "update" : "remove"),
         {{"check the name or ID; a child is selected as `kind#id`, `kind#*` or `kind[0]`"}}},
        directive.first_layer);
  }
}

}  // namespace wcl::core
