// A JSON, YAML, TOML or CSV file that is named on the command line.
#pragma once

#include <string>
#include <string_view>

#include "cli/io/reporter.h"
#include "runtime/formats/data.h"
#include "runtime/source/source.h"
#include "wcl/file_system.h"

namespace wcl::cli {

// Its values point into it and into the heap, so both must outlive them. A `format` is `json`, `yaml`, `toml`
// or `csv`. What parses throws a `Fault` for the file's content, which `describe` gives its place.
class DataFile {
 public:
  // Throws a `Failure` if it cannot be read.
  DataFile(const std::string& operand, const FileSystem& files, core::Heap& heap);
  DataFile(const DataFile&) = delete;
  DataFile& operator=(const DataFile&) = delete;

  // The file's one document; null if it has none, and a list if it has several.
  core::Value parse(std::string_view format, Reporter& reporter);
  // A list of the documents. This does not take CSV.
  core::ParsedData parse_documents(std::string_view format, bool keeps_places, Reporter& reporter);
  // Whether the latest `parse` found several.
  bool has_several_documents() const { return has_several_documents_; }

  // These three throw only at a limit.
  bool is_json();
  bool is_wcl();
  // For a file whose name says nothing: `json`, `yaml` or `wcl`, by how its text starts.
  std::string_view guess_format();

  Diagnostic describe(const core::Fault& fault) const;
  const core::FileBytes& bytes() const { return bytes_; }
  const core::SourceFile& source() const { return source_; }

 private:
  const core::SourceFile& decoded();
  template <typename Work>
  bool succeeds(const Work& work);

  core::Heap& heap_;
  core::FileBytes bytes_;
  core::SourceFile source_;
  bool is_decoded_ = false;
  bool has_several_documents_ = false;
};

}  // namespace wcl::cli
