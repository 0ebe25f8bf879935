#include "vm/inspect/probe.h"

namespace wcl::core {

const Field& Probe::field_of(const Member& member) const {
  assert(member.how == Member::How::Default);
  return *worker_.attributes.variant_of(host_of(member.scope), nullptr)->find(member.name->text);
}

Value Probe::value_of(const Member& member) const {
  if (!member.scope) return store().externals().at(member.name);
  if (member.how == Member::How::Default)
    return worker_.arguments.value(*field_of(member).default_value, &store().root_scope()).settled();
  return worker_.attributes.value_of(host_of(member.scope), member).settled();
}

Value Probe::step_into(Value object, const PathStep& step, const View& view) const {
  if (!step.key) return worker_.access.index_of(object, Value::integer(step.index), view).settled();
  return worker_.access.member_of(object, image().names.find(*step.key), *step.key, view).settled();
}

Value Probe::grouped(Value kind, const View& view) const {
  return worker_.children.grouped(kind, view).settled();
}

Fields Probe::body_of(Block& block) const {
  expect_settled(worker_.sealer.seal(block));
  return Fields(Value::block(&block.head));
}

bool Probe::is_in_effect(Scope& scope, std::uint32_t item) const {
  return worker_.walker.in_effect(scope, item).value_or(false);
}

std::optional<Member> Probe::member_named(Block& block, const Name* name) const {
  const auto read = [&] { return worker_.attributes.attribute(block, name, {}).settled(); };
  // The first reading evaluates, so that the second traces only the search.
  if (!name || read().tag() >= Tag::Empty) return std::nullopt;
  Vector<Member> reads(&budget());
  worker_.tracer.record(reads, read);
  const auto found = std::ranges::find(reads, name, &Member::name);
  return found == reads.end() ? std::nullopt : std::optional(*found);
}

std::optional<std::pair<Member, Value>> Probe::variable_named(const Name* name, const View& view) const {
  Scope& root = store().root_scope();
  const std::uint32_t item = worker_.names.variable_in(root, name, view, false).value_or(kNone);
  if (item == kNone) return std::nullopt;
  const Member variable = written_at(root, item);
  const bool is_partial = variable.kind == ItemKind::PartialLet;
  return std::pair(variable,
                   is_partial ? worker_.names.partial_let(root, name).settled() : value_of(variable));
}

std::vector<Member> Probe::definitions_of(Block& block, const Name* name) const {
  const Gathered all(worker_.members);
  Search search{name, MadeNames::kAttribute};
  expect_settled(worker_.gatherer.gather_definitions(block.scope, search));
  const std::span<const Member> found = worker_.members.from(all.first());
  return {found.begin(), found.end()};
}

Vector<Member> Probe::reads_of(Value thunk, Scope* scope) const {
  Vector<Member> reads(&budget());
  trace(thunk, scope, reads, nullptr);
  return reads;
}

void Probe::trace(Value thunk, Scope* scope, Vector<Member>& reads, Observer* observer) const {
  assert(thunk.is(Tag::Thunk));
  worker_.interpreter.set_observer(observer);
  const absl::Cleanup stop_observing = [&] { worker_.interpreter.set_observer(nullptr); };
  // A header that runs again makes its rounds again, and those must not count against the limit.
  const std::uint64_t iterations = worker_.instantiator.exchange_iterations(0);
  const absl::Cleanup restore = [&] { worker_.instantiator.exchange_iterations(iterations); };
  worker_.caches.clear();
  constexpr std::uint64_t kFullyTracedWork = 4'000'000;
  if (worker_.scratch.heap().work() - started_ < kFullyTracedWork) {
    worker_.scratch.forget_indexes();
    worker_.selectors.forget_attributes();
  }
  // At a limit the frames outlive this call, so their slot must too.
  Value* slot = worker_.store.heap().make(thunk);
  worker_.tracer.record(reads, [&] { expect_settled(worker_.slots.await({slot, scope, kNone}).progress()); });
}

}  // namespace wcl::core
