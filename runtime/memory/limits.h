// The limits on one compile or run. docs/limits.md describes each.
#pragma once

#include <cstdint>

namespace wcl::core {

// These three protect the C++ stack and the 32-bit source offsets, so no option changes them.
inline constexpr std::uint32_t kMaxNesting = 512;
inline constexpr std::uint32_t kMaxCallDepth = 10'000;
inline constexpr std::uint64_t kMaxFileSize = std::uint64_t{1} << 30;

struct Limits {
  std::uint64_t max_iterations = 10'000'000;
  std::uint64_t max_loop_iterations = UINT64_MAX;
  std::uint64_t max_memory = std::uint64_t{4} << 30;
  std::uint64_t max_output = std::uint64_t{2} << 30;
  double timeout_seconds = 0;  // 0 means that there is no timeout.
  std::uint32_t max_import_depth = 32;
  std::uint32_t max_macro_depth = 64;
  std::uint32_t max_loop_depth = 32;
};

}  // namespace wcl::core
