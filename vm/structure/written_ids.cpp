#include "vm/structure/written_ids.h"

#include <utility>

#include "runtime/text/short_text.h"
#include "runtime/text/text_hash.h"
#include "runtime/value/prefetch.h"
#include "vm/store/prefetch.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kScannedItems = 16;

std::uint32_t hash_of(std::string_view id) { return static_cast<std::uint32_t>(TextHash()(id)); }

}  // namespace

std::uint32_t WrittenIds::next_with_id(Scope& scope, std::string_view id, std::uint32_t after) {
  const Body& body = *scope.body;
  const std::uint32_t size = body.layout->size();
  const auto id_at = [&](std::uint32_t item) {
    return body.layout->items[item].kind == ItemKind::Block ? body.child(item)->id() : "";
  };
  if (!body.has(Body::kHoldsIds)) return kNone;
  if (size <= kScannedItems) {
    for (std::uint32_t item = after + 1; item < size; ++item) {
      if (same_text(id_at(item), id)) return item;
    }
    return kNone;
  }

  Index& known = indexes_[&body];
  const bool is_new = known.buckets.empty();
  if (is_new) {
    known = {Buckets<Bucket>::make(store_.heap(), size + size / 2), store_.heap().array<std::uint32_t>(size)};
  }
  const Index index = known;
  const auto bucket_of = [&](std::uint32_t hash, std::string_view text) -> Bucket& {
    return index.buckets.probe(hash, [&](const Bucket& bucket) {
      if (bucket.hash != hash) return false;
      __builtin_prefetch(bucket.text);
      __builtin_prefetch(&body.layout->items[bucket.item]);
      __builtin_prefetch(index.next + bucket.item);
      __builtin_prefetch(scope.slots() + bucket.item);
      const Body& block = *body.child(bucket.item);
      prefetch_lines(&block, 2);
      if (!is_new) prefetch_slot(scope.slots()[bucket.item]);
      return same_text(block.id(), text);
    });
  };
  if (is_new) {
    for (std::uint32_t item = size; item-- > 0;) {
      if (item >= kFarAhead) prefetch_lines(body.slots()[item - kFarAhead].pointer<char>(), 2);
      if (item >= kNearAhead) __builtin_prefetch(id_at(item - kNearAhead).data());
      const std::string_view text = id_at(item);
      if (text.empty()) continue;
      const std::uint32_t hash = hash_of(text);
      Bucket& bucket = bucket_of(hash, text);
      index.next[item] = bucket.item;
      bucket = {text.data(), item, hash};
    }
  }
  return after == kNone ? bucket_of(hash_of(id), id).item : index.next[after];
}

}  // namespace wcl::core
