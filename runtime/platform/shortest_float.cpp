#include "runtime/platform/shortest_float.h"

#ifdef __wasm__

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string_view>

namespace wcl::core {

char* write_shortest(char* out, char* /*last*/, double number, std::chars_format format) {
  if (std::signbit(number)) *out++ = '-';
  // fmt chooses the notation by itself, so its text is taken apart into digits and the exponent of the first.
  char text[32];
  char* end = fmt::format_to(text, "{}", std::fabs(number));
  char* const mark = std::find(text, end, 'e');
  int exponent = 0;
  if (mark != end) std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, exponent);
  exponent += static_cast<int>(std::find(text, mark, '.') - text) - 1;
  std::string_view digits(text, std::remove(text, mark, '.'));
  for (; number != 0 && digits.front() == '0'; --exponent) digits.remove_prefix(1);
  while (digits.size() > 1 && digits.back() == '0') digits.remove_suffix(1);

  const bool is_fixed = format == std::chars_format::fixed;
  const int count = static_cast<int>(digits.size());
  const int units = is_fixed ? exponent : 0;  // The number of the digit that the point follows.
  for (int at = std::min(units, 0); at < std::max(count, units + 1); ++at) {
    if (at == units + 1) *out++ = '.';
    *out++ = at >= 0 && at < count ? digits[static_cast<std::size_t>(at)] : '0';
  }
  return is_fixed ? out : fmt::format_to(out, "e{:+03}", exponent);
}

}  // namespace wcl::core

#endif
