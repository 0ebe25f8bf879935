// "Did you mean".
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace wcl::core {

// Finds the candidate nearest to a mistyped word. The order of the candidates does not matter.
class Suggestion {
 public:
  explicit Suggestion(std::string_view typed) : typed_(typed) {}

  void consider(std::string_view candidate);
  // "did you mean `x`?", or empty if no candidate is near.
  std::string note() const;
  std::string note_or(std::string_view other) const { return best_.empty() ? std::string(other) : note(); }
  const std::string& best() const { return best_; }

 private:
  std::string_view typed_;
  std::string best_;
  std::size_t best_distance_ = SIZE_MAX;
};

}  // namespace wcl::core
