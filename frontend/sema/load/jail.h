// Which file a written path means, and whether the document may read it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/compile.h"
#include "runtime/source/source.h"

namespace wcl::core {

struct Located {
  std::string name;  // For people.
  std::string path;  // Resolved.
};

// Each method throws a `Fault` for a path that is refused.
class Jail {
 public:
  Jail() = default;
  // `entry` has no path if its text came from no file.
  Jail(const CompileOptions& options, const SourceFile& entry);

  // The files that an `import` in `from` names: one library, one file, or the matches of a glob. Adds to
  // `listed` the folders in which a new file could change the answer.
  std::vector<Located> find_imported(const SourceFile& from, std::string_view written, bool is_library,
                                     Budget& budget, std::vector<std::string>& listed) const;
  // Nothing if there is no such file.
  std::optional<Located> locate(const SourceFile& from, std::string_view written) const;
  // Adds to `searched` each folder in which a new file would be found first.
  std::optional<Located> locate_library(std::string_view written,
                                        std::vector<std::string>* searched = nullptr) const;
  // In order of name. Adds the folders that it lists to `listed`.
  std::vector<Located> glob(const SourceFile& from, std::string_view pattern, Budget& budget,
                            std::vector<std::string>& listed) const;
  // The nearest folder that exists on the way to a missing file, or empty.
  std::string folder_towards(const SourceFile& from, std::string_view written) const;
  // "did you mean", for a missing file that has a neighbour with a name like its own. Otherwise empty.
  std::string suggest(const SourceFile& from, std::string_view written) const;
  std::string_view folder_of(const SourceFile& file) const;

 private:
  struct Walk;

  std::string nearest_folder(std::string_view path) const;
  void check_spelling(const SourceFile& from, std::string_view written) const;
  void check_inside(const SourceFile& from, std::string_view path, std::string_view written) const;

  const CompileOptions* options_ = nullptr;
  std::string root_;
};

inline bool is_glob(std::string_view path) { return path.find_first_of("*?[") != std::string_view::npos; }
// `*`, `?` and `[a-z]`, on bytes but for `?`.
bool matches_glob(std::string_view pattern, std::string_view text);

}  // namespace wcl::core
