// Where a command's result goes: to standard output, or to the file of `--output`.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "cli/io/replacement.h"
#include "cli/io/reporter.h"
#include "cli/options/limits.h"
#include "runtime/formats/output.h"

namespace wcl::cli {

// The files that a result was made from, which it must not replace under any name.
class ProtectedFiles {
 public:
  // The first operand and the files of variables count too.
  ProtectedFiles(const Arguments& arguments, std::vector<std::string> read);

  // Each throws a `Failure` if the path, or the flag's value, leads to one of the files.
  void refuse_to_replace(const std::string& path, std::string_view subject) const;
  void refuse_flag(const Arguments& arguments, std::string_view flag) const;

 private:
  std::vector<std::string> paths_;
  // Found on first use, since a result that goes to standard output needs none.
  mutable std::optional<std::set<FileIdentity>> identities_;
};

// Warns if `flag` is not given, so that the format is the `usual` one, and the output is named for another.
void doubt_output_name(const Arguments& arguments, std::string_view flag, std::string_view usual);

// `--check` only compares.
Replacement::Mode replacement_mode(const Arguments& arguments);

class Output {
 public:
  Output(const Arguments& arguments, const ProtectedFiles& inputs);
  // For a command that has no `--output`.
  explicit Output(const Arguments& arguments, Exit when_unread = Exit::Success)
      : arguments_(arguments), when_unread_(when_unread) {}

  // Ends the program quietly once nobody reads standard output.
  void write(std::string_view piece);
  core::Sink sink() {
    return [this](std::string_view piece) { write(piece); };
  }
  // As `Printer::write` does.
  void write_value(core::Value value, std::string_view format);
  // For a text whose size shows only as it is made: `produce` gives it to a sink, and a long one twice. So
  // the text need not fit in memory, and yet a limit strikes before the first byte.
  void write_within_limits(core::Budget& budget, const std::function<void(const core::Sink&)>& produce);
  // See `Replacement`. Standard output always counts as changed.
  bool prepare() { return !file_ || file_->prepare(); }
  // Without this, a file stays as it was.
  void commit();
  bool has_file() const { return file_ && !file_->is_stream(); }
  const std::string& path() const { return path_; }

 private:
  const Arguments& arguments_;
  Exit when_unread_ = Exit::Success;
  std::string path_;
  std::optional<Replacement> file_;
};

}  // namespace wcl::cli
