// Finds gathered children by their kind and ID. It hashes the member stack only when it is first asked, and
// only as far as it is asked, so the members that it has seen must keep their places.
#pragma once

#include <cstddef>
#include <string_view>
#include <utility>

#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"
#include "vm/structure/search.h"

namespace wcl::core {

class ChildPlaces {
 public:
  static constexpr std::size_t kNowhere = SIZE_MAX;

  // The members start at `first`.
  ChildPlaces(const MemberStack& members, Budget& budget, std::size_t first)
      : members_(members), last_(&budget), before_(&budget), next_(first) {}

  // The last place before `end` of such a child, or kNowhere. `end` never goes down from call to call.
  std::size_t last(const Name* kind, std::string_view id, std::size_t end) {
    for (; next_ < end; ++next_) {
      const Member& member = members_[next_];
      if (!member.is_block() || member.how == Member::How::Gone || id_of(member).empty()) continue;
      const auto [entry, is_new] = last_.try_emplace({member.name, hashable(id_of(member))}, next_);
      if (!is_new) before_[next_] = std::exchange(entry->second, next_);
    }
    const auto found = last_.find({kind, hashable(id)});
    return found == last_.end() ? kNowhere : found->second;
  }
  // The place before that one of a child with the same kind and ID, or kNowhere.
  std::size_t before(std::size_t place) const {
    const auto found = before_.find(place);
    return found == before_.end() ? kNowhere : found->second;
  }

 private:
  const MemberStack& members_;
  HashMap<std::pair<const Name*, absl::string_view>, std::size_t> last_;
  HashMap<std::size_t, std::size_t> before_;
  std::size_t next_;
};

}  // namespace wcl::core
