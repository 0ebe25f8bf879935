// The streams of Windows. They bypass the C library, which would change line ends and stop reading at Ctrl-Z.
#include "cli/platform/windows/streams.h"

#include <algorithm>
#include <cstring>

#include "runtime/platform/padded_read.h"
#include "runtime/platform/windows/win32.h"

// This must follow the settings of win32.h.
#include <winsock2.h>

namespace wcl::cli {
namespace {

namespace win32 = core::win32;

constexpr std::size_t kMostAtOnce = std::size_t{1} << 20;

bool is_socket(Stream stream) { return static_cast<int>(stream) < 0; }
SOCKET socket_of(Stream stream) { return static_cast<SOCKET>(~static_cast<int>(stream)); }

HANDLE handle_of(Stream stream) {
  switch (stream) {
    case Stream::Input: return GetStdHandle(STD_INPUT_HANDLE);
    case Stream::Output: return GetStdHandle(STD_OUTPUT_HANDLE);
    case Stream::Error: return GetStdHandle(STD_ERROR_HANDLE);
    default: return reinterpret_cast<HANDLE>(static_cast<std::intptr_t>(stream));
  }
}

bool is_console(HANDLE handle) {
  DWORD mode = 0;
  return GetFileType(handle) == FILE_TYPE_CHAR && GetConsoleMode(handle, &mode);
}

// How many bytes at the end of the text are a character that is not complete.
std::size_t unfinished_size(std::string_view text) {
  for (std::size_t size = 1; size <= std::min<std::size_t>(3, text.size()); ++size) {
    const auto byte = static_cast<unsigned char>(text[text.size() - size]);
    if ((byte & 0xC0) == 0x80) continue;
    return size < (byte >= 0xF0 ? 4U : byte >= 0xE0 ? 3U : byte >= 0xC0 ? 2U : 1U) ? size : 0;
  }
  return 0;
}

// A console would read bytes in its code page, so it gets UTF-16. A piece of output may end within a
// character, whose start then waits for the thread's next piece.
std::error_code write_to_console(HANDLE console, std::string_view text) {
  constexpr std::size_t kPiece = 4096;
  static constinit thread_local char waiting[3]{};
  static constinit thread_local std::size_t waiting_size = 0;
  while (!text.empty()) {
    char bytes[kPiece + sizeof waiting];
    std::memcpy(bytes, waiting, waiting_size);
    const std::size_t taken = text.copy(bytes + waiting_size, kPiece);
    text.remove_prefix(taken);
    const std::string_view piece(bytes, waiting_size + taken);
    waiting_size = piece.copy(waiting, sizeof waiting, piece.size() - unfinished_size(piece));
    wchar_t wide[sizeof bytes];
    const int size = MultiByteToWideChar(CP_UTF8, 0, bytes, static_cast<int>(piece.size() - waiting_size),
                                         wide, sizeof bytes);
    DWORD count = 0;
    if (!WriteConsoleW(console, wide, static_cast<DWORD>(size), &count, nullptr)) return win32::last_error();
  }
  return {};
}

}  // namespace

// Here a new file does not take the place of a standard stream that the process started without.
void reserve_standard_streams() {}

std::error_code write_fully(Stream stream, std::string_view text) {
  if (!is_socket(stream) && is_console(handle_of(stream))) return write_to_console(handle_of(stream), text);
  while (!text.empty()) {
    const auto size = static_cast<DWORD>(std::min(text.size(), kMostAtOnce));
    DWORD count = 0;
    if (is_socket(stream)) {
      const int sent = send(socket_of(stream), text.data(), static_cast<int>(size), 0);
      if (sent < 0) return win32::last_error();
      count = static_cast<DWORD>(sent);
    } else if (!WriteFile(handle_of(stream), text.data(), size, &count, nullptr)) {
      return win32::last_error();
    }
    // The parent process may have left a pipe so that it does not wait when it is full.
    if (count == 0) Sleep(1);
    text.remove_prefix(count);
  }
  return {};
}

std::size_t read_some(Stream stream, std::span<char> buffer) {
  if (is_socket(stream)) {
    const auto room = static_cast<int>(std::min(buffer.size(), kMostAtOnce));
    return static_cast<std::size_t>(std::max(recv(socket_of(stream), buffer.data(), room, 0), 0));
  }
  std::error_code error;
  return core::read_part(reinterpret_cast<core::NativeFile>(handle_of(stream)), buffer, error);
}

core::FileBytes read_whole_stream(const std::string& path, std::size_t limit, std::error_code& error) {
  // Scripts that come from other systems name standard input so.
  if (path != "-" && path != "/dev/stdin") {
    error = std::make_error_code(std::errc::no_such_file_or_directory);
    return {};
  }
  return core::read_padded(reinterpret_cast<core::NativeFile>(handle_of(Stream::Input)), 0, limit, error);
}

bool leads_to_terminal(Stream stream) {
  const HANDLE handle = handle_of(stream);
  DWORD mode = 0;
  if (!GetConsoleMode(handle, &mode)) return false;
  // A console obeys the codes for colours only on request, and an old one not at all.
  return stream == Stream::Input || SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

}  // namespace wcl::cli
