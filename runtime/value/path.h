// A way from a value to one of its parts.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace wcl::core {

// One step of a path through the output: a key, or else an index.
struct PathStep {
  std::optional<std::string> key;
  std::uint32_t index = 0;
};

// For a message, such as `containers[1].env["a b"]`.
std::string spell_path(std::span<const PathStep> path);

}  // namespace wcl::core
