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

  const std::uint32_t count = size + size / 2;
  Bucket*& index = buckets_[&body];
  const bool is_new = !index;
  if (is_new) index = store_.heap().array<Bucket>(std::size_t{count} + size / 4 + 1);
  Bucket* const buckets = index;
  auto* next = reinterpret_cast<std::uint32_t*>(buckets + count);
  const auto bucket_of = [&](std::string_view text) -> Bucket& {
    const auto hash = static_cast<std::uint32_t>(TextHash()(text));
    auto at = static_cast<std::uint32_t>(std::uint64_t{hash} * count >> 32);
    const auto holds = [&](std::uint32_t item) {
      __builtin_prefetch(buckets[at].text);
      __builtin_prefetch(&body.layout->items[item]);
      __builtin_prefetch(next + item);
      __builtin_prefetch(scope.slots() + item);
      const Body& block = *body.child(item);
      prefetch_lines(&block, 2);
      if (!is_new) prefetch_slot(scope.slots()[item]);
      return same_text(block.id(), text);
    };
    while (buckets[at].item != kNone && (buckets[at].hash != hash || !holds(buckets[at].item)))
      at = at + 1 == count ? 0 : at + 1;
    if (buckets[at].item == kNone) buckets[at] = {text.data(), kNone, hash};
    return buckets[at];
  };
  if (is_new) {
    std::fill_n(buckets, count, Bucket{nullptr, kNone, 0});
    for (std::uint32_t item = size; item-- > 0;) {
      if (item >= kFarAhead) prefetch_lines(body.slots()[item - kFarAhead].pointer<char>(), 2);
      if (item >= kNearAhead) __builtin_prefetch(id_at(item - kNearAhead).data());
      if (const std::string_view text = id_at(item); !text.empty())
        next[item] = std::exchange(bucket_of(text).item, item);
    }
  }
  return after == kNone ? bucket_of(id).item : next[after];
}

}  // namespace wcl::core
