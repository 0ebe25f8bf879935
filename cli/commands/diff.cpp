#include <algorithm>
#include <optional>

#include "cli/diff/change_writer.h"
#include "cli/evaluator.h"
#include "cli/io/data_file.h"
#include "cli/io/output.h"
#include "cli/io/printer.h"
#include "cli/options/limits.h"
#include "cli/selection.h"
#include "runtime/formats/output_size.h"
#include "vm/api/access.h"
#include "vm/api/path.h"

namespace wcl::cli {
namespace {

constexpr Exit kDiffers = Exit::Invalid;
constexpr Exit kTrouble = Exit::Usage;

std::vector<ItemKey> read_keys(const Arguments& arguments) {
  std::vector<ItemKey> keys;
  for (const std::string& written : arguments.values("--key")) {
    ItemKey& key = keys.emplace_back();
    // A comma within quotes belongs to a key's name.
    bool is_quoted = false;
    for (std::size_t begin = 0, at = 0; at <= written.size(); ++at) {
      if (is_quoted && written[at] == '\\' && at + 1 < written.size())
        ++at;
      else if (written[at] == '"')
        is_quoted = !is_quoted;
      else if (at == written.size() || (!is_quoted && written[at] == ',')) {
        const std::string member = written.substr(begin, at - begin);
        if (member.empty())
          throw Failure{"`--key` takes members such as `kind,metadata.name`, and none may be empty"};
        check_path(member);
        key.push_back(core::parse_path(member).steps);
        begin = at + 1;
      }
    }
  }
  return keys;
}

// One operand. It owns what its values point to.
class Operand {
 public:
  Operand(const std::string& name, Evaluator& evaluator, core::Heap& heap)
      : name_(name), format_(format_by_ending(name)), evaluator_(evaluator) {
    if (format_ != "wcl") data_.emplace(name, evaluator.files(), heap);
    if (format_.empty()) format_ = data_->guess_format();
  }

  bool is_wcl() const { return format_ == "wcl"; }

  // Prints the diagnostics, and gives nothing after an error.
  std::optional<core::Value> evaluate(std::span<const core::Variable> own_variables,
                                      const std::string& path) {
    if (!is_wcl()) return parse();
    if (!program_) {
      program_ = data_ ? detail::Access::compile(evaluator_.vm(), {data_->source().name, data_->bytes()})
                       : evaluator_.compile(name_);
    }
    const Document& document = documents_.emplace_back(evaluator_.run(*program_, {}, own_variables));
    // When one file is both sides, what they have in common is said once.
    std::vector<Diagnostic> diagnostics = document.diagnostics();
    for (const Diagnostic& earlier :
         documents_.size() > 1 ? documents_[0].diagnostics() : std::vector<Diagnostic>())
      std::erase_if(diagnostics, [&](const Diagnostic& one) { return one.to_json() == earlier.to_json(); });
    evaluator_.report(std::move(diagnostics), document.status(), name_);
    evaluator_.report_costs(document);
    if (document.has_errors()) return std::nullopt;
    return select_part(detail::Access::raw(document.root()), path);
  }

 private:
  std::optional<core::Value> parse() {
    try {
      return data_->parse(format_, evaluator_.reporter());
    } catch (const core::Fault& fault) {
      evaluator_.reporter().report(data_->describe(fault));
      return std::nullopt;
    }
  }

  std::string name_;
  std::string_view format_;
  Evaluator& evaluator_;
  std::optional<DataFile> data_;
  std::optional<Program> program_;
  std::vector<Document> documents_;
};

void check_sides(const Arguments& arguments, const Operand& left, const Operand& right) {
  if (&left == &right && !left.is_wcl()) throw Failure{"a data file needs a second file to be compared with"};
  if (&left == &right && !arguments.has("--left-var") && !arguments.has("--right-var"))
    throw Failure{"both sides are the same", "name a second file, or give `--left-var` or `--right-var`"};
  const auto needs_wcl = [&](std::string_view flag, bool has_wcl) {
    if (arguments.has(flag) && !has_wcl)
      throw Failure{fmt::format("`{}` is only for a side that is WCL", flag)};
  };
  needs_wcl("--left-var", left.is_wcl());
  needs_wcl("--right-var", right.is_wcl());
  needs_wcl("--emit", left.is_wcl() || right.is_wcl());
}

Exit compare(const Arguments& arguments) {
  const std::string path = arguments.value("--emit", ".");
  check_path(path);
  const std::vector<ItemKey> keys = read_keys(arguments);
  Evaluator evaluator(arguments);
  const std::vector<core::Variable> left_variables = evaluator.read_variables(arguments, "--left-var");
  const std::vector<core::Variable> right_variables = evaluator.read_variables(arguments, "--right-var");
  core::Budget budget(evaluator.limits());
  core::Heap heap(budget);
  Operand first(arguments.operands()[0], evaluator, heap);
  std::optional<Operand> second;
  if (arguments.operands().size() > 1) second.emplace(arguments.operands()[1], evaluator, heap);
  check_sides(arguments, first, second ? *second : first);
  const std::optional<core::Value> left = first.evaluate(left_variables, path);
  budget.restart_clock();
  const std::optional<core::Value> right = (second ? *second : first).evaluate(right_variables, path);
  if (!left || !right || evaluator.reporter().has_errors()) return kTrouble;

  const double began = core::monotonic_seconds();
  budget.restart_clock();
  // Values share their parts, so a small document may stand for more than could ever be walked.
  const std::uint64_t most =
      std::min(std::max(evaluator.limits().max_output, core::Limits().max_output), UINT64_MAX - 1);
  for (const core::Value side : {*left, *right})
    core::check_output_size(core::measure_output(side, false, most, read_jobs(arguments)).least, most);
  const DiffOptions options{keys, arguments.value("--format") == "json"};
  using Style = ChangeWriter::Style;
  const Style style = options.is_patch              ? Style::Patch
                      : wants_color(Stream::Output) ? Style::ColoredLines
                                                    : Style::Lines;
  bool differs = false;
  std::vector<bool> used_keys;
  Output(arguments, kDiffers).write_within_limits(budget, [&](const core::Sink& sink) {
    ChangeWriter writer(style, sink);
    used_keys =
        find_changes(heap, *left, *right, options, [&](const Change& change) { writer.write(change); });
    differs = writer.finish();
  });
  for (std::size_t i = 0; differs && i < used_keys.size(); ++i) {
    if (used_keys[i]) continue;
    evaluator.reporter().warn(
        fmt::format("`--key {}` paired no lists; each item of both must have all its members",
                    arguments.values("--key")[i]));
  }
  evaluator.report_phase("diff", began);
  finish(differs ? kDiffers : Exit::Success);
}

// Status 1 means a difference here, so a limit must not end in it.
Exit run(const Arguments& arguments) {
  return Reporter(arguments).guard([&] { return compare(arguments); }, kTrouble);
}

constexpr Flag kFlags[] = {
    {"--left-var", "K=V", "Set a variable on the left side only", "", true},
    {"--right-var", "K=V", "Set a variable on the right side only", "", true},
    {"--emit", "PATH", "Compare only this part of each side that is WCL"},
    {"--key", "MEMBERS", "Pair the items of lists by members, such as kind,name", "", true},
    {"--format", "text|json", "One line a change (the default), or a JSON Patch"},
};

constexpr std::string_view kExamples[] = {
    "wcl diff main.wcl --left-var env=staging --right-var env=prod",
    "wcl diff saved.yaml main.wcl --emit objects --key kind,metadata.name",
    "wcl diff old.json new.json --format json",
};

}  // namespace

constexpr Command kDiff{
    "diff", "FILE [FILE]", "Show what differs between two results; exit 1 if anything does",
    kFlags, kExamples,     run,
    true};

}  // namespace wcl::cli
