// The external variables that the flags of a command define.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "cli/io/data_file.h"
#include "cli/options/arguments.h"
#include "vm/engine.h"
#include "wcl/file_system.h"

namespace wcl::cli {

// It owns the values, so it must outlive each run that takes them. A run copies none, but counts their memory
// as its own.
class ExternalVariables {
 public:
  // Throws a `Failure` for a faulty file or value, and a `Fault` at a limit.
  ExternalVariables(const Arguments& arguments, const FileSystem& files, const core::Limits& limits,
                    Reporter& reporter);

  // Those of files come first, so that `--var` wins.
  std::span<const core::Variable> all() const { return variables_; }
  // A flag's `NAME=VALUE`, which is not added to the others.
  core::Variable read_setting(std::string_view flag, const std::string& setting);

 private:
  void add_file(const std::string& path, const FileSystem& files, Reporter& reporter);

  core::Budget budget_;
  core::Heap heap_{budget_};
  std::deque<DataFile> files_;  // The values point into their texts.
  std::vector<core::Variable> variables_;
};

}  // namespace wcl::cli
