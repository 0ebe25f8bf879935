#include "cli/platform/command_line.h"

#include <algorithm>

#ifdef _WIN32
#include <string>
#include <vector>

#include "runtime/platform/windows/win32.h"

// The C library's own parser. That of the shell would load several more libraries.
extern "C" __declspec(dllimport) int __wgetmainargs(int* count, wchar_t*** words, wchar_t*** environment,
                                                    int expands_wildcards, int* new_mode);
#endif

namespace wcl::cli {

std::span<const char* const> command_line(int count, char** words) {
#ifdef _WIN32
  static std::vector<std::string> texts;
  static std::vector<char*> pointers;
  wchar_t** wide = nullptr;
  wchar_t** environment = nullptr;
  int new_mode = 0;
  __wgetmainargs(&count, &wide, &environment, 0, &new_mode);
  for (int i = 0; i < count; ++i) texts.push_back(core::win32::to_utf8(wide[i]));
  for (std::string& text : texts) pointers.push_back(text.data());
  words = pointers.data();
#endif
  return {words + std::min(count, 1), words + count};
}

}  // namespace wcl::cli
