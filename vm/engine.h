// Running a compiled program. The public API and the command line stand on this and on `compile`.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frontend/compile.h"
#include "runtime/source/diagnostics.h"
#include "runtime/value/heap.h"
#include "runtime/value/path.h"
#include "vm/check/path_fault.h"
#include "vm/inspect/block_info.h"
#include "vm/store/run_options.h"

namespace wcl::core {

struct Argument;

// What can be asked of a program before it runs.
std::vector<Diagnostic> diagnostics_of(const Image& image);
// Whether the entry file itself could not be read, which is no fault of a document.
bool entry_is_unreadable(const Image& image);
std::span<const Phase> phases_of(const Image& image);
// Listings for people. Neither shows a sensitive value.
std::string list_ir(const Image& image);
std::string list_bytecode(const Image& image);
// What is wrong with the program's bytecode, or nothing.
std::optional<std::string> verify_bytecode(const Image& image);

// The passes for a program whose values are to be explained. Each name is then searched for, and so leaves a
// trace.
inline Passes traceable(Passes passes) { return passes.without(Pass::Slots).without(Pass::Sharing); }

// A finished run, which owns its values. Threads may call its methods together.
class Evaluation {
 public:
  // Never throws for a fault of the document.
  Evaluation(std::shared_ptr<const Image> image, const RunOptions& options);
  ~Evaluation();

  // The program's and the run's together.
  const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }
  bool has_errors() const { return has_errors_; }
  // The root block, or the selected value, or the query's list. Null after an error.
  Value result() const { return result_; }
  // Not empty if the selected path does not exist; says why, and is no diagnostic.
  const std::string& path_problem() const { return path_problem_; }

  // Runs a pipeline, such as `service | .port`, at the root of a document that has no errors and was not
  // selected from. This evaluation must outlive the answer.
  std::unique_ptr<const Evaluation> query(std::string_view pipeline) const;

  // For people, of a document that has no errors and was compiled with `traceable` passes. None shows a
  // sensitive value. Nothing if there is no such path. Both evaluate parts again, and throw a `Fault` if that
  // reaches a limit.
  std::optional<std::string> explain(std::span<const PathStep> path, unsigned depth) const;
  std::string list(Aspect aspect) const;

  // These take any block of a result.
  static std::string_view kind_of(Value block);
  BlockInfo describe(Value block) const;

  // Checks a value as `conform` does, once the whole document has run without errors, and gives each fault
  // with its path. Nothing if there is no such schema. It throws a `Fault` if it reaches a limit.
  std::optional<std::vector<PathFault>> conform(Value value, std::string_view schema) const;

  // Of a decorator in a schema, once the whole document has run without errors.
  Value schema_argument(const Argument& given) const;

  // Of the first instance of the attribute, `let` or table whose name starts there, unless it is sensitive.
  std::optional<std::string> value_at(std::string_view file_path, std::uint32_t offset) const;
  std::optional<std::string> type_at(std::string_view file_path, std::uint32_t offset) const;

  // Resolved paths, each once: of the files that the compile and the run read, and of the folders that
  // a glob listed or in which a search for an import found nothing.
  std::vector<std::string> files_read() const;
  std::vector<std::string> folders_listed() const;
  // For people: where the time went, if the run was asked to profile.
  const std::string& profile() const { return profile_; }
  Phase phase() const { return phase_; }

 private:
  struct Run;

  Evaluation(const Evaluation& document, std::string_view pipeline);
  void conclude(const Reports& made, Run* run, double started);
  Value found_at(std::string_view file_path, std::uint32_t offset) const;

  std::shared_ptr<const Image> image_;
  std::unique_ptr<Run> run_;
  mutable std::mutex mutex_;           // Guards the run, whose caches a question may add to.
  const Evaluation* document_ = this;  // For the answer to a query, the one that was asked.
  struct Answer;
  std::unique_ptr<Answer> answer_;
  std::vector<Diagnostic> diagnostics_;
  bool has_errors_ = false;
  Value result_;
  std::string path_problem_;
  std::string profile_;
  Phase phase_{};
};

}  // namespace wcl::core
