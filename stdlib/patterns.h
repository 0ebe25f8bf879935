// Regular expressions, each compiled once for a compile or a run.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "runtime/value/heap.h"

namespace wcl::core {

// Costs nothing until it is used. An invalid pattern throws E050.
class Patterns {
 public:
  explicit Patterns(Heap& heap);
  ~Patterns();

  // Whether the pattern matches anywhere in the text.
  bool matches(std::string_view pattern, std::string_view text);
  // The groups of the first match, unset where one took no part. Empty if nothing matches.
  std::vector<std::optional<std::string_view>> capture(std::string_view pattern, std::string_view text);

 private:
  struct Cache;
  Cache& cache();

  Heap& heap_;
  std::unique_ptr<Cache> cache_;
};

}  // namespace wcl::core
