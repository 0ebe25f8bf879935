// Reads a decimal number as `std::from_chars` does, which some standard libraries offer only for integers.
#pragma once

#include <charconv>

#ifndef __cpp_lib_to_chars
#include <absl/strings/charconv.h>
#endif

namespace wcl::core {

template <typename Integer>
std::from_chars_result number_from_chars(const char* first, const char* last, Integer& number) {
  return std::from_chars(first, last, number);
}

inline std::from_chars_result number_from_chars(const char* first, const char* last, double& number) {
#ifdef __cpp_lib_to_chars
  return std::from_chars(first, last, number);
#else
  // Abseil changes the number even if it is out of range.
  double read = 0;
  const absl::from_chars_result result = absl::from_chars(first, last, read);
  if (result.ec == std::errc()) number = read;
  return {result.ptr, result.ec};
#endif
}

}  // namespace wcl::core
