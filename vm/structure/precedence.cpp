#include "vm/structure/precedence.h"

#include <algorithm>

#include "runtime/memory/hash_map.h"
#include "vm/store/instantiator.h"
#include "vm/store/prefetch.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/structure/child_places.h"
#include "vm/structure/directive_index.h"
#include "vm/structure/search.h"

namespace wcl::core {
namespace {

using How = Member::How;
using By = Selection::By;

// So many blocks are found faster by a scan than by their hashes.
constexpr std::size_t kFewListed = 16;

// The top-level item that made the member.
Loc root_loc_of(const Member& member) {
  const Scope* scope = member.scope;
  std::uint32_t item = member.item;
  for (; scope->up; scope = scope->up) item = scope->item;
  return loc_at(*scope, item);
}

}  // namespace

Member Precedence::clash(const Member& first, const Member& second, Code code, std::string note) {
  const bool is_same_place = loc_of(first) == loc_of(second);
  reporter_.report_once(
      second.scope->slots() + second.item,
      {code,
       loc_of(second),
       fmt::format(fmt::runtime(code == Code::E033 ? "`{}` is both a partial and a plain table"
                                                   : "`{}` is defined twice"),
                   first.name->text),
       {{is_same_place ? "" : "the first is", loc_of(first)}, {std::move(note)}}},
      second.scope);
  Member failed = first;
  failed.how = How::Clash;
  return failed;
}

Member Precedence::winner_at_root(std::span<const Member> rivals) {
  const auto file_of = [&](const Member& member) -> const SourceFile& {
    return *image_.sources.file_at(root_loc_of(member));
  };
  const Member* winner = rivals.data();
  for (const Member& rival : rivals) {
    if (image_.imports(file_of(rival), file_of(*winner))) winner = &rival;
  }
  Member result = *winner;
  for (const Member& rival : rivals) {
    if (&rival == winner) continue;
    if (!image_.imports(file_of(*winner), file_of(rival))) {
      const bool is_apart = &file_of(rival) != &file_of(*winner);
      result = clash(*std::min(&rival, winner), *std::max(&rival, winner), Code::E031,
                     is_apart ? "only a file that imports the other may override it" : "");
    } else if (&rival != rivals.data() && &file_of(rival) == &file_of((&rival)[-1])) {
      result = clash((&rival)[-1], rival, Code::E031, "");
    } else if (!allows(item_at(*winner->scope, winner->item).decorators(), "shadowing")) {
      reporter_.report_once(winner->scope->slots() + winner->item,
                            {Code::W001,
                             loc_of(*winner),
                             fmt::format("this overrides the imported `{}`", rival.name->text),
                             {{"that one is", loc_of(rival)}}},
                            winner->scope);
    }
  }
  return result;
}

Member Precedence::winner_of(Scope& host, std::span<const Member> rivals) {
  const auto is_partial = [](const Member& member) {
    return item_at(*member.scope, member.item).has(Item::kPartial);
  };
  Member winner = rivals[0];
  if (std::ranges::all_of(rivals, is_partial)) {
    winner.how = How::Joined;
    return winner;
  }
  for (const Member& rival : rivals) {
    if (is_partial(rival) != is_partial(winner) && rival.kind == winner.kind)
      return clash(winner, rival, Code::E033, "mark all of them `partial`, or none");
  }
  if (&host == &store_.root_scope()) return winner_at_root(rivals);
  for (const Member& rival : rivals.subspan(1)) {
    Scope* earlier = container_of(winner.scope);
    Scope* later = container_of(rival.scope);
    if (earlier == later) {
      winner = clash(winner, rival, Code::E031, "");
      continue;
    }
    const Fragment& one = fragment_of(block_of(*earlier));
    const Fragment& other = fragment_of(block_of(*later));
    if (!one.last_wins && !other.last_wins &&
        !(one.has_order && other.has_order && one.order != other.order)) {
      winner = clash(
          winner, rival, Code::E031,
          "to let the later fragment win, use `@merge_strategy(\"last_wins\")`, or `@merge_order` on both");
    } else if (winner.how != How::Clash) {
      winner = rival;
    }
  }
  return winner;
}

void Precedence::settle_rivals(Scope& host) {
  std::ranges::stable_sort(rivals_, {}, [](const auto& rival) { return rival.first; });
  std::vector<Member> group;
  for (std::size_t i = 0; i < rivals_.size();) {
    const std::uint32_t position = rivals_[i].first;
    group.assign(1, members_[position]);
    for (; i < rivals_.size() && rivals_[i].first == position; ++i) group.push_back(rivals_[i].second);
    members_[position] = winner_of(host, group);
    members_[position].is_sensitive = std::ranges::any_of(group, &Member::is_sensitive);
  }
  rivals_.clear();
}

bool Precedence::may_select(const Selection& selection, const Member& member) {
  const bool is_of_kind =
      selection.name ? member.name == selection.name && member.is_block() != (selection.by == By::Name)
                     : member.kind == ItemKind::Table;
  return is_of_kind &&
         (selection.by != By::Id || (member.is_block() ? id_of(member) : member.name->text) == selection.id);
}

void Precedence::choose(const Selection& selection, std::size_t first, std::size_t end, ChildPlaces& children,
                        std::vector<std::size_t>& chosen) {
  if (DirectiveIndex::names_a_child(selection) && end - first > DirectiveIndex::kShortList) {
    for (std::size_t i = children.last(selection.name, selection.id, end); i != ChildPlaces::kNowhere;
         i = children.before(i))
      chosen.push_back(i);
    return;
  }
  std::uint32_t index = 0;
  heap_.tick(end - first);
  for (std::size_t i = first; i < end; ++i) {
    if (members_[i].how == How::Gone || !may_select(selection, members_[i])) continue;
    if (selection.by != By::Index || index++ == selection.index) chosen.push_back(i);
  }
}

void Precedence::apply_directive(const Member& directive, std::size_t first, std::size_t end,
                                 ChildPlaces& children) {
  const Detail& detail = *item_at(*directive.scope, directive.item).detail;
  const Candidates selections =
      directive_index_.selections_for(detail, members_.from(first).first(end - first));
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < selections.size(); ++i)
    choose(detail.selections[selections[i]], first, end, children, chosen);
  for (const std::size_t i : chosen) {
    Member& member = members_[i];
    if (directive.how == How::Remove) {
      member.how = How::Gone;
      continue;
    }
    member.scope = &instantiator_.table_update(*directive.scope, directive.item, member);
    member.how = How::Updated;
  }
}

void Precedence::add_layer_member(const Member& member, std::size_t first, std::size_t& end,
                                  ChildPlaces& children) {
  std::size_t position = members_.position_of(member.name);
  const auto is_rival = [&](const Member& other) {
    return other.name == member.name && other.how != How::Gone && other.is_block() == member.is_block() &&
           (!member.is_block() || (!id_of(member).empty() && id_of(other) == id_of(member)));
  };
  if (member.is_block())
    position = id_of(member).empty() ? end : children.last(member.name, id_of(member), end);
  const bool has_rival = position >= first && position < end && is_rival(members_[position]);
  const bool is_repeated = has_rival && members_[position].how == member.how &&
                           container_of(members_[position].scope) == container_of(member.scope);
  if (!has_rival || (is_repeated && member.is_block())) {
    if (!member.is_block()) members_.position_of(member.name) = static_cast<std::uint32_t>(end);
    members_[end++] = member;
    return;
  }
  Member& rival = members_[position];
  const bool is_sensitive = rival.is_sensitive || member.is_sensitive;
  if (is_repeated) {
    rival = clash(rival, member, Code::E031, "");
  } else if (member.how == How::Set && rival.how != How::Clash) {
    rival = member;
  }
  rival.is_sensitive = is_sensitive;
}

// Whether this `resolve` has met another fragment of the block. Helpers share blocks, so they stamp none.
bool Precedence::is_listed(MergedBlock& merged) {
  if (merged.count == 1) return false;
  if (!store_.territory().is_helper()) return std::exchange(merged.stamp, stamp_) == stamp_;
  if (std::ranges::find(few_listed_, &merged) != few_listed_.end()) return true;
  if (few_listed_.size() == kFewListed) return !more_listed_.insert(&merged).second;
  few_listed_.push_back(&merged);
  return false;
}

void Precedence::resolve(Scope& host, std::size_t first) {
  ++stamp_;
  // A walk that was handed back may have left some.
  rivals_.clear();
  few_listed_.clear();
  if (!more_listed_.empty()) more_listed_ = decltype(more_listed_)(&heap_.budget());
  std::size_t end = first;
  bool has_removed = false;
  ChildPlaces children(members_, heap_.budget(), first);
  for (std::size_t i = first; i < members_.size(); ++i) {
    const Member member = members_[i];
    if (member.is_block() && !member.is_whole) {
      prefetch_blocks(members_, i);
      Block& block = block_of(member.slot());
      if (is_open(block.scope) && is_listed(merged_of(block))) continue;
    }
    if (member.how != How::Written) {
      if (!rivals_.empty()) settle_rivals(host);
      has_removed |= member.how == How::Remove;
      member.name ? add_layer_member(member, first, end, children)
                  : apply_directive(member, first, end, children);
      continue;
    }
    if (!member.is_block()) {
      std::uint32_t& position = members_.position_of(member.name);
      if (position >= first && position < end && members_[position].name == member.name &&
          !members_[position].is_block()) {
        rivals_.emplace_back(position, member);
        continue;
      }
      position = static_cast<std::uint32_t>(end);
    }
    if (end != i) members_[end] = member;
    ++end;
  }
  if (!rivals_.empty()) settle_rivals(host);
  members_.truncate(end);
  if (!has_removed) return;
  members_.remove_from(first, [](const Member& member) { return member.how == How::Gone; });
}

}  // namespace wcl::core
