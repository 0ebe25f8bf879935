#include "vm/lookup/block_list.h"

#include <string_view>

#include "runtime/value/prefetch.h"
#include "vm/store/reporter.h"
#include "vm/store/scopes.h"

namespace wcl::core {

std::span<Value> room_for_group(std::size_t count, Heap& heap) {
  return {static_cast<Map*>(heap.allocate(sizeof(Map) + bytes_of<Value>(count)))->values(), count};
}

Step<Value> group_blocks(std::span<const Value> blocks, bool is_looped, Heap& heap, Reporter& reporter) {
  if (std::ranges::all_of(blocks, [](Value block) { return block.as_block().id_size == 0; }))
    return blocks.size() == 1 && !is_looped ? blocks[0] : wrap_list(blocks);
  const std::span<std::string_view> keys(heap.array<std::string_view>(blocks.size()), blocks.size());
  std::size_t unnamed = 0;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if (i + kFarAhead < blocks.size()) __builtin_prefetch(&blocks[i + kFarAhead].as_block());
    keys[i] = blocks[i].as_block().id_size != 0 ? blocks[i].as_block().id()
                                                : heap.text(fmt::format("#{}", unnamed++));
  }
  std::uint32_t repeated = kNone;
  const Shape* shape = make_shape(heap, keys, &repeated);
  Map* map = reinterpret_cast<Map*>(const_cast<Value*>(blocks.data())) - 1;
  map->shape = shape;
  if (repeated == kNone) return Value(Tag::Map, map, blocks.size(), 2, Value::kHoldsBlock);
  for (std::size_t i = repeated; i < blocks.size(); ++i) {
    const Scope& first = block_of(blocks[shape->find(keys[i])]).scope;
    const Scope& second = block_of(blocks[i]).scope;
    if (&first != &second) reporter.report_twins(first, second);
  }
  return kFailed;
}

}  // namespace wcl::core
