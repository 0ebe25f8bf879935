#include "vm/structure/written_ids.h"

#include <algorithm>
#include <utility>

#include "runtime/text/short_text.h"
#include "runtime/text/text_hash.h"
#include "runtime/value/prefetch.h"
#include "vm/store/prefetch.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kScannedItems = 16;

// Empty unless the item is a block.
std::string_view id_at(const Body& body, std::uint32_t item) {
  return body.layout->items[item].kind == ItemKind::Block ? body.child(item)->id() : "";
}

std::uint32_t hash_of(std::string_view id) { return static_cast<std::uint32_t>(TextHash()(id)); }

}  // namespace

WrittenIds::Index WrittenIds::make_index(const Body& body) {
  const std::uint32_t size = body.layout->size();
  heap_.tick(size);
  const Index index{Buckets<Bucket>::make(store_.heap(), std::size_t{size} + size / 2),
                    store_.heap().array<std::uint32_t>(size)};
  for (std::uint32_t item = size; item-- > 0;) {
    if (item >= kFarAhead) prefetch_lines(body.slots()[item - kFarAhead].pointer<char>(), 2);
    if (item >= kNearAhead) __builtin_prefetch(id_at(body, item - kNearAhead).data());
    const std::string_view id = id_at(body, item);
    if (id.empty()) continue;
    const std::uint32_t hash = hash_of(id);
    Bucket& bucket = index.buckets.probe(
        hash, [&](const Bucket& one) { return one.hash == hash && same_text(id_at(body, one.item), id); });
    index.next[item] = std::exchange(bucket, {id.data(), item, hash}).item;
  }
  return index;
}

std::uint32_t WrittenIds::next_with_id(Scope& scope, std::string_view id, std::uint32_t after) {
  const Body& body = *scope.body;
  if (!body.has(Body::kHoldsIds)) return kNone;
  if (body.layout->size() <= kScannedItems) {
    for (std::uint32_t item = after + 1; item < body.layout->size(); ++item) {
      if (same_text(id_at(body, item), id)) return item;
    }
    return kNone;
  }
  if (last_body_ != &body) {
    const Index* known = indexes_.find(&body);
    last_index_ = known ? *known : indexes_.set(&body, make_index(body));
    last_body_ = &body;
  }
  const Index& index = last_index_;
  if (after != kNone) return index.next[after];
  const std::uint32_t hash = hash_of(id);
  const auto holds_id = [&](const Bucket& bucket) {
    if (bucket.hash != hash) return false;
    // The caller will want all of these, and each is likely to miss the cache.
    __builtin_prefetch(bucket.text);
    __builtin_prefetch(&body.layout->items[bucket.item]);
    __builtin_prefetch(index.next + bucket.item);
    __builtin_prefetch(scope.slots() + bucket.item);
    const Body& block = *body.child(bucket.item);
    prefetch_lines(&block, 2);
    prefetch_slot(peek(scope.slots()[bucket.item]));
    return same_text(block.id(), id);
  };
  return index.buckets.probe(hash, holds_id).item;
}

}  // namespace wcl::core
