// The blocks and rows of a long list lie far apart, so each pass over them would wait for memory at each one.
#pragma once

#include <bit>
#include <span>

#include "runtime/value/containers.h"

namespace wcl::core {

// What an element points at is asked for this far ahead, and what that points at half as far.
inline constexpr std::uint32_t kFarAhead = 16;
inline constexpr std::uint32_t kNearAhead = kFarAhead / 2;

// All of these are inlined by force, since GCC drops a call that does nothing but prefetch.
[[gnu::always_inline]] inline void prefetch_lines(const void* address, std::size_t count,
                                                  std::size_t bytes_before = 0) {
  // Any address will do, even null, so this is no pointer arithmetic.
  const std::uintptr_t first = reinterpret_cast<std::uintptr_t>(address) - bytes_before;
#pragma GCC unroll 12
  for (std::size_t line = 0; line < count; ++line)
    __builtin_prefetch(std::bit_cast<const void*>(first + line * 64));
}

// A body, with the decorators and children that were parsed just before it.
[[gnu::always_inline]] inline void prefetch_around(const void* body) { prefetch_lines(body, 12, 384); }

// For a pass that has come to `values[at]`, and will read each one's members.
[[gnu::always_inline]] inline void prefetch_members(std::span<const Value> values, std::size_t at) {
  if (at + kFarAhead >= values.size()) return;
  if (const Value far = values[at + kFarAhead]; far.is(Tag::Block)) prefetch_lines(&far.as_block(), 2);
  const Value near = values[at + kNearAhead];
  if (near.is(Tag::Block)) {
    if (near.as_block().is_sealed()) prefetch_lines(near.as_block().values, 3);
    __builtin_prefetch(near.as_block().id_text);
  } else if (near.is_text()) {
    __builtin_prefetch(near.pointer<char>());
  } else if (near.is(Tag::Row) && near.as_table().text && near.as_table().offset_pages) {
    __builtin_prefetch(near.as_table().text + near.as_table().offset_of(near.size()));
  }
}

}  // namespace wcl::core
