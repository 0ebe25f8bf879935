#include "stdlib/recall.h"

#include <algorithm>
#include <utility>

#include "runtime/memory/stack.h"
#include "runtime/source/source.h"
#include "stdlib/characters.h"
#include "stdlib/indexes.h"
#include "stdlib/merging.h"

namespace wcl::core {
namespace {

// Smaller values are read again sooner than a note is found.
constexpr std::size_t kLongText = 2048;
constexpr std::uint32_t kLargeMap = 64;
constexpr std::size_t kStretch = 128;

// Null if the address has a note of another type.
template <typename Note>
Note* note_at(Context& context, const void* address) {
  std::unique_ptr<Indexes::Attachment>& attached = context.indexes->attachment_of(Value(Tag::List, address));
  if (!attached) attached = std::make_unique<Note>(context.heap.budget());
  return dynamic_cast<Note*>(attached.get());
}

// Texts that start at one address differ only in their size, so they share a note, which grows as it is
// needed.
struct TextNote final : Indexes::Attachment {
  explicit TextNote(Budget& budget) : characters_before(&budget) { characters_before.push_back(0); }

  // Gives the counts for the stretches that start within the text, or at its end.
  std::span<const std::uint32_t> counts_for(Heap& heap, std::string_view text) {
    const std::size_t wanted = text.size() / kStretch + 1;
    while (characters_before.size() < wanted) {
      heap.tick_bytes(kStretch);
      const std::string_view stretch = text.substr((characters_before.size() - 1) * kStretch, kStretch);
      characters_before.push_back(characters_before.back() +
                                  static_cast<std::uint32_t>(count_code_points(stretch)));
    }
    return {characters_before.data(), wanted};
  }

  std::uint32_t uses = 0;
  Stack<std::uint32_t> characters_before;  // For each stretch of bytes, how many characters start before it.
};

// Empty unless the text is long, and has been asked about before.
std::span<const std::uint32_t> counts_of(Context& context, std::string_view text) {
  if (!context.indexes || text.size() < kLongText) return {};
  // A text's first bytes may lie in the spare bytes of an older one, which would outlive it.
  auto* const note = note_at<TextNote>(context, text.data() + sizeof(Value) + 1);
  return note && note->uses++ > 0 ? note->counts_for(context.heap, text) : std::span<const std::uint32_t>();
}

struct ListNote final : Indexes::Attachment {
  explicit ListNote(Budget& /*budget*/) {}

  std::uint32_t size = 0;  // That was last asked for.
  std::uint32_t uses = 0;  // In a row, at that size.
  Value list;              // Null until it is kept.
};

// `element` gives the same for each index for as long as the memory at `address` lasts. With no address,
// nothing is remembered.
template <typename Element>
Value recall_list(Context& context, const void* address, std::uint32_t size, const Element& element) {
  // Keeping a list also keeps the garbage that lies before it.
  constexpr std::uint32_t kUsesBeforeKeeping = 8;
  Heap& heap = context.heap;
  auto* const note =
      context.indexes && address && size >= kLargeMap ? note_at<ListNote>(context, address) : nullptr;
  if (note && note->list.size() >= size) return slice_of(heap, note->list, 0, size);
  // A fold asks at a new size in each round, and must be able to free what the round leaves.
  if (note && std::exchange(note->size, size) != size) note->uses = 0;
  const bool is_kept = note && ++note->uses > kUsesBeforeKeeping;
  const std::uint32_t known = is_kept ? note->list.size() : 0;
  heap.tick(size - known);
  const std::span<Value> items(heap.array<Value>(size - known), size - known);
  for (std::uint32_t i = known; i < size; ++i) items[i - known] = element(i);
  if (!is_kept) return wrap_list(items);
  note->list = known == 0 ? wrap_list(items) : join_lists(heap, note->list, wrap_list(items));
  heap.pin();
  return slice_of(heap, note->list, 0, size);
}

}  // namespace

std::size_t count_characters(Context& context, std::string_view text) {
  const std::span<const std::uint32_t> counts = counts_of(context, text);
  if (!counts.empty()) return counts.back() + count_code_points(text.substr((counts.size() - 1) * kStretch));
  const std::size_t ascii = ascii_prefix(text);
  return ascii == text.size() ? ascii : ascii + count_code_points(text.substr(ascii));
}

std::size_t offset_of_character(Context& context, std::string_view text, std::size_t count) {
  const auto counts = count < kLongText ? std::span<const std::uint32_t>() : counts_of(context, text);
  if (counts.empty()) return size_of_characters(text, count);
  const auto stretch = static_cast<std::size_t>(std::ranges::upper_bound(counts, count) - counts.begin()) - 1;
  std::size_t start = stretch * kStretch;
  while (start < text.size() && (text[start] & 0xC0) == 0x80) ++start;
  return start + size_of_characters(text.substr(start), count - counts[stretch]);
}

Value list_keys(Context& context, Value map) {
  const Fields fields(map);
  return recall_list(context, &fields.shape(), fields.size(),
                     [&](std::uint32_t index) { return Value::string(fields.key(index)); });
}

Value list_values(Context& context, Value map) {
  const Fields fields(map);
  // A fold may overwrite the values of its map, so nothing can be remembered of them, but a list can share
  // them.
  if (map.is(Tag::Map) && fields.size() >= kLargeMap && !fields.adjacent_values().empty()) {
    note_shared(context.heap, map);
    return {Tag::List, fields.adjacent_values().data(), fields.size(), map.depth(),
            map.flags() & Value::kInherited};
  }
  const auto element = [&](std::uint32_t index) { return fields.value(index).without(Value::kSensitive); };
  return recall_list(context, map.is(Tag::Block) ? &map.as_block() : nullptr, fields.size(), element);
}

}  // namespace wcl::core
