#include "vm/exec/delegator.h"

#include <algorithm>
#include <utility>

#include "runtime/platform/parallel.h"
#include "vm/store/prefetch.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/walker.h"

namespace wcl::core {
namespace {

// A body with this many children is worth sharing, whatever they hold.
constexpr std::size_t kManyBlocks = 2048;
// The helpers keep the members of these rounds until the last is done.
constexpr std::uint32_t kMostRoundsAtOnce = 8192;

}  // namespace

// The helpers walk some rounds from `first` on, and finish their blocks while those are still in the cache.
// Gives the first round whose members are not yet on the member stack.
std::uint32_t Delegator::share_rounds(Value rounds, const Body& body, std::uint32_t first,
                                      const Search& search) {
  struct Walked {
    const MemberStack* members = nullptr;  // Null unless the round is done.
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };
  Vector<Walked> walked(std::min(rounds.size() - first, kMostRoundsAtOnce), &heap_.budget());
  const auto round_at = [&](std::size_t number) { return &round_of(rounds, body, first + number); };
  helpers_->share(walked.size(), round_at, [&](Delegator& helper, std::size_t number) {
    const std::size_t start = helper.members_.size();
    Search own{.ways = search.ways, .finisher = helper.finisher_};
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
void Delegator::finish_blocks_ahead(std::size_t first) {
  for (std::size_t i = first; i < members_.size(); ++i) {
    if (!members_[i].is_whole) continue;
    finisher_->finish(block_of(members_[i].slot()));
    members_[i].is_finished = true;
  }
}

Progress Delegator::walk_rounds(Value rounds, const Body& body, Search& search, Member::How how) {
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

void Delegator::share_blocks(std::span<Member> members) {
  const auto unit_of = [&](std::size_t number) {
    const Member& member = members[number];
    return member.is_block() && !member.is_finished ? &block_of(block_value(member)).scope : nullptr;
  };
  helpers_->share(members.size(), unit_of, [&](Delegator& helper, std::size_t number) {
    if (number + kFarAhead < members.size() && members[number + kFarAhead].is_block())
      prefetch_slot(members[number + kFarAhead].slot());
    if (number + kNearAhead < members.size() && members[number + kNearAhead].is_block())
      prefetch_around(block_of(members[number + kNearAhead].slot()).scope.body);
    helper.finisher_->finish(block_of(block_value(members[number])));
    members[number].is_finished = true;
  });
}

void Delegator::share_written_blocks(Scope& scope) {
  if (!helpers_) return;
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

}  // namespace wcl::core
