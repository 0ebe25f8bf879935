// Regular expressions, each compiled once for a compile or a run.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "runtime/value/heap.h"

namespace wcl::core {

// Costs nothing until it is used. An invalid pattern throws E050.
class Patterns {
 public:
  explicit Patterns(Heap& heap);
  ~Patterns();

  // Whether the pattern matches anywhere in the text.
  bool matches(std::string_view pattern, std::string_view text);
  std::size_t count_groups(std::string_view pattern);

  // The whole match and then its groups, unset where one took no part.
  using Groups = std::span<const std::optional<std::string_view>>;
  // Calls `visit` with each match and its first `groups` groups, for as long as it gives true. An empty match
  // right after another match is passed over. `visit` uses no pattern.
  void for_each_match(std::string_view pattern, std::string_view text, std::size_t groups,
                      const std::function<bool(Groups)>& visit);

 private:
  struct Cache;
  Cache& cache();

  Heap& heap_;
  std::unique_ptr<Cache> cache_;
};

}  // namespace wcl::core
