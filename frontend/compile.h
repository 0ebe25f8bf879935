// From files to a program: parsing, imports, linking, and lowering to bytecode.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ir/passes/passes.h"
#include "runtime/fault/warning_policy.h"
#include "runtime/memory/limits.h"
#include "runtime/source/files.h"

namespace wcl::core {

struct Image;

struct Phase {
  std::string_view name;
  double seconds;
  std::uint64_t bytes;  // Charged to the budget when it ended.
};

struct CompileOptions {
  std::shared_ptr<const Files> files;
  std::string root_dir;                // Empty: the entry file's folder.
  std::vector<std::string> lib_paths;  // In order, the default folders included.
  bool allow_imports = true;
  std::vector<std::string> allowed_variables;  // Globs of the names that `env` may read.
  bool last_fragment_wins = false;
  std::vector<std::string> extra_files;  // Read as if the entry file imported them last, wherever they are.
  std::vector<std::string> host_functions;
  WarningPolicy warnings;
  Limits limits;
  unsigned jobs = 0;  // 0: one for each processor.
  Passes passes;
  bool keep_ir = false;  // For the listings and the verifier.
  const std::atomic<bool>* cancelled = nullptr;
};

struct Entry {
  // The file to read; or, with `text`, the name that diagnostics show. Imports are relative to its
  // folder, or to `root_dir` if it names no file.
  std::string path;
  std::optional<FileBytes> text;
};

// Never throws for a fault of the document, and never gives null. The image does not change afterwards.
std::shared_ptr<const Image> compile(const Entry& entry, const CompileOptions& options);

}  // namespace wcl::core
