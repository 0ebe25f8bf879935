// Translates between wcl and the calls of Windows, which take UTF-16, want `\` in paths, and have error
// numbers of their own. Only the two platform folders may include this.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace wcl::core::win32 {

// What is not valid in one encoding becomes U+FFFD in the other.
std::wstring to_wide(std::string_view text);
std::string to_utf8(std::wstring_view text);

// The absolute path for a call, which may then be of any length. It is empty, and so names no file, if `path`
// is empty or holds a zero byte.
std::wstring native_path(std::string_view path);
// A path that a call gave, as wcl spells it.
std::string path_from_native(std::wstring_view path);

// The error of the call that just failed, as a `std::errc` where there is one that fits.
std::error_code last_error();

// `fetch(buffer, room)` is one of the calls that give the size of a text, or the room that it needs if that
// is more.
template <typename Fetch>
std::wstring fetch_text(const Fetch& fetch) {
  std::wstring text(MAX_PATH, L'\0');
  for (;;) {
    const DWORD size = fetch(text.data(), static_cast<DWORD>(text.size()));
    const bool fits = size < text.size();
    text.resize(fits ? size : size + 1);
    if (fits) return text;
  }
}

struct HandleCloser {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

// Others may read, write, rename and remove a file that wcl has open, as on other systems.
inline constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

// Opens a file, folder or device that exists. On failure it gives null, and `last_error` says why.
Handle open_existing(std::string_view path, DWORD access, DWORD flags = 0);

}  // namespace wcl::core::win32
