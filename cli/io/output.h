// Where a command's result goes: to standard output, or to the file of `--output`.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "cli/evaluator.h"
#include "cli/io/replacement.h"
#include "runtime/formats/output.h"

namespace wcl::cli {

// Throws a `Failure` if the file that `flag` names is the first operand, a file of variables, or among
// `read`.
void refuse_overwrite(const Arguments& arguments, std::string_view flag, std::span<const std::string> read);
// Warns if `flag` is not given, so that the format is the `usual` one, and the output is named for another.
void doubt_output_name(const Arguments& arguments, std::string_view flag, std::string_view usual);

class Output {
 public:
  // `read` are the files that the result was made from.
  Output(const Arguments& arguments, std::span<const std::string> read);

  // Ends the program, with success, once nobody reads standard output.
  void write(std::string_view piece);
  Document::Sink sink() {
    return [this](std::string_view piece) { write(piece); };
  }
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
  std::string path_;
  std::optional<Replacement> file_;
};

// `json`, `yaml` or `toml`.
Format format_named(std::string_view name);

// Writes a document that has no errors, but does not commit. If it cannot, says why and gives false.
bool write_result(const Document& document, const WriteOptions& options, Evaluator& evaluator,
                  Output& output);

}  // namespace wcl::cli
