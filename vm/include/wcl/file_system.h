// The one way in which a document reaches files: the entry file, imports, globs and the `import_`
// functions all go through a FileSystem. Paths use `/`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "wcl/export.h"

namespace wcl {

struct FileContent {
  static constexpr std::size_t kPadding = 64;

  FileContent() = default;
  // Takes the text over, and pads it.
  WCL_API explicit FileContent(std::string text);

  // They must not change while `owner` lives, which a Program or Document may keep.
  std::string_view bytes;
  std::shared_ptr<const void> owner;
  // kPadding zero bytes follow `bytes`, which spares the library a copy.
  bool is_padded = false;
};

struct FolderEntry {
  enum class Type : std::uint8_t { File, Folder, Link, Other };

  std::string name;
  Type type = Type::File;
};

// Several threads may call one at once. A method reports a failure through `error`, and an exception counts
// as `io_error`. `no_such_file_or_directory` is what `import?` forgives.
class WCL_API FileSystem {
 public:
  virtual ~FileSystem();

  virtual FileContent read(const std::string& path, std::error_code& error) const = 0;
  // In any order, without `.` and `..`.
  virtual std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const = 0;
  // The absolute path of a file or folder that exists, with no link, `.` or `..` in it. Whether a path stays
  // within the root folder is judged by this.
  virtual std::string resolve(const std::string& path, std::error_code& error) const = 0;
};

// Reads regular files of up to 1 GiB, and copies them, so a file may change under a live Document.
class WCL_API DiskFileSystem : public FileSystem {
 public:
  FileContent read(const std::string& path, std::error_code& error) const override;
  std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const override;
  std::string resolve(const std::string& path, std::error_code& error) const override;
};

// Never touches the disk. A relative path starts at `/`, and a folder exists if it holds a file.
class WCL_API MemoryFileSystem final : public FileSystem {
 public:
  // Pairs of a path and its text.
  MemoryFileSystem(std::initializer_list<std::pair<std::string_view, std::string_view>> files = {});
  ~MemoryFileSystem() override;

  // Adds or replaces a file. Other threads may be reading; what they have read stays as it was.
  void add(std::string_view path, std::string text);

  FileContent read(const std::string& path, std::error_code& error) const override;
  std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const override;
  std::string resolve(const std::string& path, std::error_code& error) const override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// `wcl/lib` in $XDG_DATA_HOME and in each of $XDG_DATA_DIRS, or in their defaults, in the order of search.
WCL_API std::vector<std::string> default_lib_paths();

}  // namespace wcl
