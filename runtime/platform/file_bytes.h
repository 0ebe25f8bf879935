// What reading a file or listing a folder gives, whether from the disk or from an embedder's file system.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace wcl::core {

// The scanners read this far past the end of a text, and stop at the zero bytes there.
inline constexpr std::size_t kPadding = 64;

struct FileBytes {
  std::string_view bytes;
  std::shared_ptr<const void> owner;  // Keeps `bytes` alive.
  bool is_padded = false;             // kPadding zero bytes follow, so the text need not be copied.
};

struct FolderEntry {
  enum class Type : std::uint8_t { File, Folder, Link, Other };
  std::string name;
  Type type;
};

}  // namespace wcl::core
