// What the user can set in the editor. docs/editors.md lists the keys.
#pragma once

#include <string>
#include <vector>

#include "wcl/data.h"
#include "wcl/options.h"

namespace wcl::lsp {

struct Settings {
  // Takes the keys that `given` or its `wcl` has, with paths relative to `folder`. Throws TypeError.
  // Gives a warning for each that seems to be a mistake.
  std::vector<std::string> update(const Value& given, const std::string& folder);
  // The folders of `libPaths`, followed by the default ones unless those are turned off.
  std::vector<std::string> library_folders() const;

  std::vector<std::string> entry_files;
  Variables variables;
  // A document is evaluated after each keystroke, so the limits are lower than those of `wcl eval`.
  Options options{.limits = {.max_iterations = 1'000'000,
                             .max_memory = std::uint64_t{512} << 20,
                             .timeout = std::chrono::seconds(5)}};
};

// Absolute, and with no link in the part of it that exists.
std::string canonical_path(const std::string& folder, const std::string& path);
std::string folder_of(const std::string& path);

}  // namespace wcl::lsp
