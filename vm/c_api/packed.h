// Packed values, whose layout <wcl.h> describes. Bindings decode them, so the layout is kept for good.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "wcl.h"
#include "wcl/vm.h"

namespace wcl::detail {

enum class PackedTag : std::uint8_t { Null, False, True, Int, Float, String, List, Map, Block };

// How deep data from the host may nest. It bounds the recursion that reads and frees it.
inline constexpr unsigned kMaxDataDepth = 512;
// Throws `std::invalid_argument` past that.
void check_data_depth(unsigned depth);

struct Unpacked {
  Data data;
  unsigned depth;
};

// Throws `std::invalid_argument` unless the bytes are exactly one value.
Unpacked unpack(std::string_view bytes);

// A list of the arguments of a host function, or the error that kept it from being made.
WclOutput* pack_arguments(std::span<const Value> arguments, std::uint64_t max_output);

}  // namespace wcl::detail
