// What becomes of each warning: it is printed, dropped, or turned into an error that keeps its code.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/fault/codes.h"

namespace wcl::core {

// Stands for every warning in `--deny`, `--allow` and the options of those names.
inline constexpr std::string_view kAllWarnings = "all";

// The warning with this code, such as `W104`, or the lint with this name. E080 counts, since `@warning` makes
// one of it.
std::optional<Code> warning_named(std::string_view word);
// Empty if the word names a warning or is `all`. Otherwise it says what is wrong.
std::string problem_with_warning_name(std::string_view word);

class WarningPolicy {
 public:
  enum class Level : std::uint8_t { Allow, Warn, Deny };

  WarningPolicy() = default;
  // A code or name wins over `all`, and `all` over `strict`, which denies every warning but the lints. Where
  // the two lists say the same word, `deny` wins. Throws std::invalid_argument for a word that names no
  // warning.
  WarningPolicy(bool strict, std::span<const std::string> deny, std::span<const std::string> allow);

  Level level_of(Code code) const;

 private:
  bool strict_ = false;
  std::optional<Level> of_all_;
  std::vector<std::pair<Code, Level>> of_codes_;  // Of two for one code, the first holds.
};

}  // namespace wcl::core
