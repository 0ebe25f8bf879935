#include <fmt/core.h>

#include "cli/evaluator.h"
#include "cli/io/depfile.h"
#include "cli/io/output.h"
#include "cli/io/output_folder.h"
#include "cli/selection.h"
#include "cli/watch.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

void check_flags(const Arguments& arguments) {
  arguments.exclude("--pretty", "--compact");
  arguments.exclude("--select", "--emit");
  arguments.exclude("--expr", "--select");
  arguments.exclude("--expr", "--emit");
  arguments.exclude("--output-dir", "--output");
  arguments.exclude("--output-dir", "--format");
  if (arguments.has("--compact") && arguments.value("--format", "json") != "json")
    throw Failure{"`--compact` is only for JSON"};
  for (const std::string_view flag : {"--select", "--emit", "--output-dir"}) {
    if (arguments.has(flag) && arguments.value(flag).empty())
      throw Failure{fmt::format("`{}` needs a path", flag)};
  }
  const bool writes_files = arguments.value("--output", "-") != "-" || arguments.has("--output-dir");
  if (arguments.has("--depfile") && !writes_files)
    throw Failure{"`--depfile` needs `-o FILE`, which is the target of its rule, or `--output-dir DIR`"};
  if (arguments.has("--check") && !writes_files) {
    throw Failure{"`--check` needs `-o FILE` or `--output-dir DIR` to compare with",
                  "`wcl validate` checks a document and prints no result"};
  }
  if (arguments.has("--depfile") && arguments.has("--output") &&
      name_one_file(arguments.value("--depfile"), arguments.value("--output")))
    throw Failure{"`--depfile` and `-o` name the same file"};
}

// Where the result of one run goes. The log is null unless there is a depfile to write.
class Delivery {
 public:
  Delivery(const Arguments& arguments, Evaluator& evaluator, const Document& document, const InputLog* log)
      : arguments_(arguments), evaluator_(evaluator), inputs_(arguments, document.files_read()), log_(log) {
    if (log) inputs_.refuse_flag(arguments, "--depfile");
  }

  Exit to_output(core::Value value) {
    Output output(arguments_, inputs_);
    output.write_value(value, arguments_.value("--format", "json"));
    const bool changes = output.prepare();
    if (arguments_.has("--check"))
      return name_stale(changes ? std::vector{output.path()} : std::vector<std::string>());
    // The depfile comes first: a new result with an old depfile would look up to date.
    if (log_) prepare_depfile(output.path()).commit();
    output.commit();
    // Renaming has changed the result's folder, which may be one that the result depends on.
    if (log_ && changes && output.has_file()) touch(output.path());
    doubt_output_name(arguments_, "--format", "json");
    return Exit::Success;
  }

  Exit to_folder(core::Value value) {
    OutputFolder folder(arguments_, inputs_, evaluator_.reporter());
    if (!folder.prepare(value)) return Exit::Invalid;
    if (arguments_.has("--check")) return name_stale(folder.changed());
    // The depfile is its own target here, so it must be newer than all the rest.
    if (log_) prepare_depfile(arguments_.value("--depfile"));
    folder.commit();
    if (!log_) return Exit::Success;
    depfile_->commit();
    if (const std::error_code error = depfile_->is_stream() ? std::error_code() : touch(depfile_->path()))
      throw io_failure("touch", depfile_->path(), error);
    return Exit::Success;
  }

 private:
  Replacement& prepare_depfile(const std::string& target) {
    depfile_.emplace(arguments_.value("--depfile"));
    depfile_->write(make_depfile(target, log_->dependencies(), evaluator_.reporter()));
    depfile_->prepare();
    return *depfile_;
  }

  static Exit name_stale(const std::vector<std::string>& paths) {
    for (const std::string& path : paths) print(core::scrub(path, {}) + '\n');
    return paths.empty() ? Exit::Success : Exit::Invalid;
  }

  const Arguments& arguments_;
  Evaluator& evaluator_;
  ProtectedFiles inputs_;
  const InputLog* log_;
  std::optional<Replacement> depfile_;
};

Exit deliver(const Arguments& arguments, Evaluator& evaluator, const Document& document,
             const InputLog* log) {
  if (document.has_errors()) return exit_for(document.status());
  core::Value value = detail::Access::raw(document.root());
  if (document.root().is_sensitive()) value = value.with(core::Value::kSensitive);
  value = select_part(value, arguments.value("--emit", "."));
  const double began = core::monotonic_seconds();
  Delivery delivery(arguments, evaluator, document, arguments.has("--depfile") ? log : nullptr);
  const Exit status = arguments.has("--output-dir") ? delivery.to_folder(value) : delivery.to_output(value);
  evaluator.report_phase("write", began);
  return status;
}

Exit run(const Arguments& arguments) {
  check_flags(arguments);
  check_path(arguments.value("--emit", "."));
  const auto evaluate = [&](Evaluator& evaluator) {
    return evaluator.evaluate(arguments.operands()[0], arguments.value("--select"));
  };
  if (arguments.has("--watch")) {
    watch(arguments, [&](const std::shared_ptr<const InputLog>& log) {
      Evaluator evaluator(arguments, log);
      return deliver(arguments, evaluator, evaluate(evaluator), log.get());
    });
  }
  const auto disk = usual_file_system(arguments);
  const auto log = std::make_shared<const InputLog>(disk);
  Evaluator evaluator(arguments, arguments.has("--depfile") ? log : disk);
  finish(deliver(arguments, evaluator, evaluate(evaluator), log.get()));
}

constexpr Flag kFlags[] = {
    {"--format", "json|yaml|toml|yaml-stream|text|csv", "The format (default: json)"},
    {"--pretty", "", "Indent JSON by two spaces (the default)"},
    kCompactFlag,
    kRedactFlag,
    {"--emit", "PATH", "Check the whole document, and print this part"},
    {"--select", "PATH", "Like --emit, but skip what it does not need, checks too"},
    {"--expr", "EXPR", "Print an expression that sees the top level, lets too"},
    kOutputFlag,
    {"--output-dir", "DIR", "Write a map from paths to contents as files in DIR"},
    {"--check", "", "Write nothing; list the files that would change"},
    {"--depfile", "FILE", "List what was read, for Make or Ninja"},
    kWatchFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl eval main.wcl --var env=prod --format yaml",
    "wcl eval main.wcl --emit files --output-dir out --depfile out.d",
};

}  // namespace

constexpr Command kEval{"eval", "FILE", "Evaluate a document and print the result", kFlags, kExamples,
                        run,    true};

}  // namespace wcl::cli
