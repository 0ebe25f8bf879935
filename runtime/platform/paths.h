// How the system spells a path. These functions read only the text, and never the disk.
//
// A path is UTF-8, and those that wcl makes have `/` between their parts. Windows also takes `\`, and a root
// there is `C:/` or `//server/share/`.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace wcl::core {

// The start of a path that keeps it from being relative to a folder, or nothing. On Windows that includes `/`
// and `C:`, which each leave a part of the root to the process.
std::string_view root_of(std::string_view path);
inline bool is_absolute(std::string_view path) { return !root_of(path).empty(); }
inline bool is_root(std::string_view path) { return !path.empty() && root_of(path) == path; }

// The folder that holds the last part. That of a root is the root, and that of a bare name is empty.
std::string_view parent_of(std::string_view path);
std::string join_path(std::string_view folder, std::string_view name);
// The parts after the root, but for `.` and empty ones.
std::vector<std::string_view> parts_of(std::string_view path);
// Without `.`, doubled or final slashes, and each `..` that follows a name.
std::string normalized_path(std::string_view path);
// The same path, with `/` for each separator.
std::string with_slashes(std::string path);

// Whether `path` is `folder` or lies in it. Both are absolute and normalized. On Windows, case does not
// matter.
bool is_within(std::string_view path, std::string_view folder);
// Gives the same text, of the same size, for paths that the system's usual disks take for the same. Those of
// Windows and macOS disregard case.
std::string comparable_path(std::string path);
// Whether a new file can have exactly this name. Windows drops a final dot or space, and reserves some signs.
bool is_file_name(std::string_view name);

}  // namespace wcl::core
