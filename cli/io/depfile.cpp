#include "cli/io/depfile.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console/console.h"
#include "cli/platform/files.h"
#include "runtime/platform/paths.h"

namespace wcl::cli {
namespace {

// `;` starts a recipe, `=` an assignment, `|` order-only inputs and `a(b)` names an archive's member. No
// escape for them, or for a backslash, means the same to Make and Ninja.
bool can_be_spelled(std::string_view path) {
  return path.find_first_of(";=|\\") == std::string_view::npos && !path.ends_with(')') &&
         !path.ends_with('&') && std::ranges::none_of(path, [](unsigned char byte) { return byte < ' '; });
}

std::string escape(const std::string& path, std::string_view also = "") {
  if (!can_be_spelled(path)) {
    throw Failure{"a depfile cannot name `" + path + "`",
                  "Make gives a meaning to `;`, `=`, `|`, `\\`, control characters, and a final `)` or `&`"};
  }
  std::string special = std::string(" #:*?").append(also);
  // Ninja would keep a backslash before a bracket, and Make needs one only if the brackets match something.
  if (path.find('[') != std::string::npos && wildcards_match(path)) special += '[';
  std::string text;
  for (const char byte : path) {
    if (byte == '$') text += '$';
    if (special.find(byte) != std::string::npos) text += '\\';
    text += byte;
  }
  return text;
}

// Make would take these for a home folder, or for a special target such as `.IGNORE`.
bool is_special_to_make(std::string_view name) {
  return name.starts_with('~') || (name.size() > 1 && name.starts_with('.') &&
                                   name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_", 1) == name.npos);
}

std::string relative_to(std::string folder, const std::string& path) {
  if (folder.empty()) return path;
  std::string way;
  for (; !core::is_root(folder) && !core::is_within(path, folder); folder = core::parent_of(folder))
    way += "../";
  if (core::is_root(folder)) return path;
  if (path.size() == folder.size()) return way.empty() ? "." : way.substr(0, way.size() - 1);
  way += path.substr(folder.size() + 1);
  return is_special_to_make(way) ? path : way;
}

}  // namespace

std::string make_depfile(const std::string& target, const std::vector<std::string>& inputs,
                         Reporter& reporter) {
  const std::string here = current_folder();
  std::vector<std::string> names;
  names.reserve(inputs.size());
  for (const std::string& input : inputs) names.push_back(relative_to(here, input));
  std::ranges::sort(names);

  std::string rule = escape(target, "%") + ':';
  std::string empty_rules;
  for (const std::string& name : names) {
    const std::string escaped = escape(name);
    rule += " \\\n  " + escaped;
    // Ninja knows no escape for `%`. Without one this is a pattern rule, which counts only with a recipe.
    empty_rules += escaped + (name.find('%') == std::string::npos ? ":\n" : ": ;\n");
  }
  names.push_back(target);
  for (const std::string& name : names) {
    const std::size_t odd = name.find_first_of("&'\"<>^`*?");
    if (odd == std::string::npos) continue;
    reporter.warn(
        fmt::format("Make reads this depfile, but Ninja may stop at the `{}` in `{}` and always rebuild",
                    name[odd], name));
    break;
  }
  return rule + '\n' + empty_rules;
}

}  // namespace wcl::cli
