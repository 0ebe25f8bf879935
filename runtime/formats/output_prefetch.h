// A pass over a large result would wait for memory at most of its containers, since it meets each before its
// parts, which lie before it.
#pragma once

#include "runtime/value/prefetch.h"

namespace wcl::core {

// For a pass that has come to `values[at]`, and will read all that each value holds. Values that were made
// one after the other have their parts in the gap between them.
[[gnu::always_inline]] inline void prefetch_contents(std::span<const Value> values, std::size_t at) {
  constexpr std::size_t kAhead = 3;
  constexpr std::uint64_t kLargestGap = 4096;
  if (at + kAhead >= values.size()) return;
  const Value next = values[at + kAhead];
  const std::uint64_t gap = next.bits() - values[at + kAhead - 1].bits();
  if (next.tag() < Tag::List || gap - 1 >= kLargestGap) return prefetch_members(values, at);
  // The two lines after a container's address are asked for with it.
  const auto size = static_cast<std::size_t>(gap);
  prefetch_lines(next.pointer<char>(), size / 64 + 1, size - 128);
}

}  // namespace wcl::core
