#include "cli/io/depfile.h"

#include <algorithm>

#include "cli/io/console.h"
#include "wcl/file_system.h"

namespace wcl::cli {
namespace {

// `;` starts a recipe, `=` an assignment, `|` order-only inputs and `a(b)` names an archive's member. No
// escape for them, or for a backslash, means the same to Make and Ninja.
bool can_be_spelled(std::string_view path) {
  return path.find_first_of(";=|\\") == std::string_view::npos && !path.ends_with(')') &&
         !path.ends_with('&') && std::ranges::none_of(path, [](unsigned char byte) { return byte < ' '; });
}

std::string escape(std::string_view path, bool is_target) {
  if (!can_be_spelled(path)) {
    throw Failure{"a depfile cannot name `" + std::string(path) + "`",
                  "Make gives a meaning to `;`, `=`, `|`, `\\`, control characters, and a final `)` or `&`"};
  }
  std::string text;
  for (const char byte : path) {
    if (byte == '$') text += '$';
    if (std::string_view(" #:*?[").find(byte) != std::string_view::npos || (byte == '%' && is_target))
      text += '\\';
    text += byte;
  }
  return text;
}

std::string relative_to(const std::string& folder, const std::string& path) {
  if (path == folder) return ".";
  if (!path.starts_with(folder + '/')) return path;
  const std::string rest = path.substr(folder.size() + 1);
  // Make would take these for a home folder, or for a special target such as `.IGNORE`.
  return rest.starts_with('~') || rest.starts_with('.') ? path : rest;
}

}  // namespace

std::string make_depfile(const std::string& target, const std::vector<std::string>& inputs) {
  std::error_code error;
  const std::string here = DiskFileSystem().resolve(".", error);
  std::vector<std::string> names;
  names.reserve(inputs.size());
  for (const std::string& input : inputs) names.push_back(error ? input : relative_to(here, input));
  // Threads read files in any order, and the depfile must not change for that.
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());

  std::string rule = escape(target, true) + ':';
  std::string empty_rules;
  for (const std::string& name : names) {
    rule += " \\\n  " + escape(name, false);
    empty_rules += escape(name, true) + ":\n";
  }
  return rule + '\n' + empty_rules;
}

}  // namespace wcl::cli
