// The files of `eval --output-dir`.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "cli/io/output.h"
#include "cli/io/printer.h"
#include "cli/io/replacement.h"

namespace wcl::cli {

// Writes a map from relative paths to contents, all of it or none: no file changes before `commit`, and
// without that the folders that were made go again. Other files in the folder are left alone.
class OutputFolder {
 public:
  OutputFolder(const Arguments& arguments, const ProtectedFiles& inputs, Reporter& reporter);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  // Reports each faulty entry, and then gives false. Throws a `Failure` for a file that cannot be written.
  bool prepare(core::Value files);
  // The paths of the files that differ from their new content, in the map's order.
  std::vector<std::string> changed();
  void commit();

 private:
  struct Entry {
    std::string_view key;
    std::string path;   // As it is shown.
    std::string place;  // Absolute, with links followed.
    core::Value content;
    std::string_view format;
  };

  Entry plan(std::string_view key, core::Value content) const;
  void claim(const Entry& entry);
  void make_folders(const std::string& folder);
  void write(const Entry& entry);

  const Arguments& arguments_;
  const ProtectedFiles& inputs_;
  Reporter& reporter_;
  Printer printer_;
  std::string folder_;  // As it was given.
  std::string root_;    // Absolute, with links followed.
  std::uint64_t max_output_;
  std::uint64_t written_ = 0;
  // The key that names each place, and each file that exists.
  std::map<std::string, std::string_view> places_;
  std::map<FileIdentity, std::string_view> existing_;
  std::deque<Unfinished> new_folders_;
  std::deque<Replacement> files_;
};

}  // namespace wcl::cli
