// Writes the fewest digits that read back as the same number, as `std::to_chars` does. In WebAssembly that
// function would bring 100 KB of tables with it, so there the digits come from fmt, which the engine has
// anyway.
#pragma once

#include <charconv>

namespace wcl::core {

// Gives the end of the text, for which there must be room. The number is finite. The format is `scientific`,
// or `fixed` for a number below 1e16.
#ifdef __wasm__
char* write_shortest(char* out, char* last, double number, std::chars_format format);
#else
inline char* write_shortest(char* out, char* last, double number, std::chars_format format) {
  return std::to_chars(out, last, number, format).ptr;
}
#endif

}  // namespace wcl::core
