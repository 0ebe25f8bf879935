// The precedence of versions, by Semantic Versioning 2.0.
#include <absl/strings/ascii.h>

#include <algorithm>
#include <compare>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

bool is_number(Text part) { return part.find_first_not_of("0123456789") == Text::npos; }
bool is_padded_number(Text part) { return part.size() > 1 && part[0] == '0' && is_number(part); }

// Removes the first of the parts between dots.
Text take_part(Text& parts) {
  const Text part = parts.substr(0, parts.find('.'));
  parts.remove_prefix(std::min(part.size() + 1, parts.size()));
  return part;
}

// Whether there are one or more parts, each of letters, digits and hyphens, and each passing the test.
template <typename Test>
bool all_parts(Text parts, Test test) {
  const auto is_allowed = [](char byte) {
    return absl::ascii_isalnum(static_cast<unsigned char>(byte)) || byte == '-';
  };
  if (parts.ends_with('.')) return false;
  do {
    const Text part = take_part(parts);
    if (part.empty() || !std::ranges::all_of(part, is_allowed) || !test(part)) return false;
  } while (!parts.empty());
  return true;
}

struct Version {
  Text release;
  Text prerelease;  // Empty if there is none.
};

Version parse_version(Text text) {
  const Text whole = text.substr(text.starts_with('v') ? 1 : 0);
  const std::size_t plus = whole.find('+');
  const Text ordered = whole.substr(0, plus);
  const std::size_t hyphen = ordered.find('-');
  const Version version{ordered.substr(0, hyphen), hyphen == Text::npos ? "" : ordered.substr(hyphen + 1)};
  const bool is_valid =
      std::ranges::count(version.release, '.') == 2 &&
      all_parts(version.release, [](Text part) { return is_number(part) && !is_padded_number(part); }) &&
      (hyphen == Text::npos ||
       all_parts(version.prerelease, [](Text part) { return !is_padded_number(part); })) &&
      (plus == Text::npos || all_parts(whole.substr(plus + 1), [](Text /*part*/) { return true; }));
  if (is_valid) return version;
  throw Fault{Code::E050, fmt::format("{} is no semantic version", quote(Value::string(text))),
              "a version has three numbers with no leading zeros, as in `1.4.0` or `v2.0.0-rc.1`"};
}

// Numbers come before words, and may be of any length.
std::strong_ordering order_parts(Text left, Text right) {
  const auto rank = [](Text part) { return std::pair(is_number(part) ? part.size() : Text::npos, part); };
  while (!left.empty() && !right.empty()) {
    if (const auto result = rank(take_part(left)) <=> rank(take_part(right)); std::is_neq(result))
      return result;
  }
  return left.size() <=> right.size();
}

}  // namespace

std::int64_t semver_compare(Text first, Text second) {
  const Version left = parse_version(first);
  const Version right = parse_version(second);
  std::strong_ordering result = order_parts(left.release, right.release);
  if (std::is_eq(result)) result = left.prerelease.empty() <=> right.prerelease.empty();
  if (std::is_eq(result)) result = order_parts(left.prerelease, right.prerelease);
  return std::is_lt(result) ? -1 : std::is_gt(result) ? 1 : 0;
}

}  // namespace wcl::core::functions
