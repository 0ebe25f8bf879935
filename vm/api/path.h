// A PATH as users type it: `service#api.tls.port`, `service.api.ports[0]`, `labels["app.kubernetes.io"]`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/engine.h"

namespace wcl::core {

struct ParsedPath {
  std::vector<PathStep> steps;  // `kind#id` is two keys, as in the JSON. `.` alone has no step.
  std::string problem;          // Not empty if the path is malformed.
};

// A key that holds `.`, `#`, a bracket or a space is written as a JSON string, after `.` or `#` or in
// brackets.
ParsedPath parse_path(std::string_view text);

// Adds a step, spelled so that `parse_path` reads it back.
void append_key(std::string& path, std::string_view key);
void append_index(std::string& path, std::uint64_t index);

}  // namespace wcl::core
