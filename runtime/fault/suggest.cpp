#include "runtime/fault/suggest.h"

#include <algorithm>
#include <array>
#include <bit>

namespace wcl::core {
namespace {

constexpr std::size_t kLongestWord = 63;

char fold_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
}

std::uint64_t letters_of(std::string_view word) {
  std::uint64_t letters = 0;
  for (const char letter : word) letters |= std::uint64_t{1} << (fold_case(letter) & 63);
  return letters;
}

// Each letter that only one of the words has takes an edit.
std::size_t least_distance(std::string_view from, std::string_view to) {
  const std::uint64_t one = letters_of(from);
  const std::uint64_t other = letters_of(to);
  return static_cast<std::size_t>(std::max(std::popcount(one & ~other), std::popcount(other & ~one)));
}

// Insertions, deletions, replacements and swaps of neighbours, whatever the letters' case.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::array<std::array<std::size_t, kLongestWord + 1>, 3> rows{};
  for (std::size_t i = 0; i <= from.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i + 2) % 3];
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        row[j] = i + j;
        continue;
      }
      const std::size_t cost = fold_case(from[i - 1]) == fold_case(to[j - 1]) ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + cost});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
      }
    }
  }
  return rows[from.size() % 3][to.size()];
}

}  // namespace

void Suggestion::consider(std::string_view candidate) {
  // Two letters are near too many words, so they may only have lost a third.
  const std::size_t size = typed_.size() == 2 && candidate.size() == 3 ? 3 : typed_.size();
  const std::size_t allowed = std::min<std::size_t>(size / 3, 3);
  const auto [shorter, longer] = std::minmax({typed_.size(), candidate.size()});
  if (longer > kLongestWord || longer - shorter > allowed || candidate == typed_) return;
  if (least_distance(typed_, candidate) > std::min(allowed, best_distance_)) return;
  const std::size_t distance = edit_distance(typed_, candidate);
  if (distance > allowed || distance > best_distance_ || (distance == best_distance_ && candidate >= best_))
    return;
  best_ = candidate;
  best_distance_ = distance;
}

std::string Suggestion::note() const { return best_.empty() ? "" : "did you mean `" + best_ + "`?"; }

}  // namespace wcl::core
