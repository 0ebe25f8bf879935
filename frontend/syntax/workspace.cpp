#include <algorithm>

#include "frontend/syntax/parsed.h"

namespace wcl::core {
namespace {

std::uint64_t mix(std::uint64_t hash, std::uint64_t more) { return (hash + more) * 0x9E3779B97F4A7C15U; }

}  // namespace

void Workspace::expect_text(std::size_t bytes) {
  constexpr std::size_t kMuchText = 4096;
  constexpr unsigned kManyBits = 9;
  if (!many_words_.empty() || (text_bytes_ += bytes) < kMuchText) return;
  many_words_.resize(std::size_t{1} << kManyBits);
  words_ = many_words_.data();
  word_shift_ = 64 - kManyBits;
}

const Layout* Workspace::layout_for(std::span<const DraftItem> drafts) {
  std::uint64_t hash = drafts.size();
  for (const DraftItem& draft : drafts) hash = mix(hash, reinterpret_cast<std::uintptr_t>(draft.item.name));
  const auto fits = [&](const Layout& known) {
    return std::ranges::equal(known.items, drafts, {}, {}, &DraftItem::item);
  };
  return layouts_.find_or(hash, fits, [&] {
    Item* stored = heap.array<Item>(drafts.size());
    std::ranges::transform(drafts, stored, &DraftItem::item);
    return make_layout(heap, {stored, drafts.size()});
  });
}

Body* Workspace::build_body(std::span<const DraftItem> drafts, Role role, const Name* name, Loc loc) {
  Body* body = make_body(heap, layout_for(drafts), role, name, loc);
  Value* slot = body->slots();
  Loc* place = body->locs();
  for (const DraftItem& draft : drafts) {
    *slot++ = draft.slot;
    *place++ = draft.loc;
  }
  return body;
}

const Shape* Workspace::shape_for(std::span<const Node> keys_and_values, std::uint32_t& repeated) {
  const std::size_t count = keys_and_values.size() / 2;
  const auto key = [&](std::size_t number) { return keys_and_values[number * 2].value().text(); };
  std::uint64_t hash = count;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string_view text = key(i);
    hash =
        mix(hash,
            text.empty() ? 0 : text.size() << 16 ^ static_cast<std::size_t>(text.front() << 8 ^ text.back()));
  }
  const auto fits = [&](const Shape& known) {
    std::size_t same = 0;
    while (known.size == count && same < count && known.keys[same] == key(same)) ++same;
    return known.size == count && same == count;
  };
  return shapes_.find_or(hash, fits, [&] {
    auto* keys = heap.array<std::string_view>(count);
    for (std::size_t i = 0; i < count; ++i) keys[i] = key(i);
    const Shape* shape = make_shape(heap, {keys, count}, &repeated);
    return repeated == kNone ? shape : nullptr;
  });
}

}  // namespace wcl::core
