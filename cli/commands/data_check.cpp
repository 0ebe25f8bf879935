#include "cli/commands/data_check.h"

#include <algorithm>
#include <vector>

#include "cli/io/data_file.h"
#include "cli/io/printer.h"
#include "frontend/sema/image.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

// Each has its place in the file, and they come in the file's order.
std::vector<core::PathFault> find_faults(const core::ParsedData& documents, const core::SourceFile& file,
                                         const core::Evaluation& evaluation, const std::string& name,
                                         core::Budget& budget) {
  std::vector<core::PathFault> all;
  for (std::uint32_t i = 0; i < documents.value.size() && all.size() <= core::kMaxDiagnostics; ++i) {
    budget.check_clock();
    std::vector<core::PathFault> found = *evaluation.conform(core::Sequence(documents.value)[i], name);
    for (core::PathFault& one : found) {
      one.path.insert(one.path.begin(), {std::nullopt, i});
      const core::DataPlace place = core::place_at(documents, one.path);
      one.fault.file = &file;
      one.fault.offset = one.fault.code == core::Code::E072 ? place.key_offset : place.offset;
      all.push_back(std::move(one));
    }
  }
  std::ranges::stable_sort(all, {}, [](const core::PathFault& one) { return one.fault.offset; });
  return all;
}

void report_faults(std::span<const core::PathFault> faults, const DataFile& file, const core::Image& image,
                   Reporter& reporter) {
  for (const core::PathFault& one : faults.first(std::min(faults.size(), core::kMaxDiagnostics))) {
    Diagnostic diagnostic = file.describe(one.fault);
    if (const core::SourceFile* source = image.sources.file_at(one.field)) {
      const core::Position at = core::position_of(source->text, source->offset(one.field));
      diagnostic.notes.push_back(core::scrub(
          fmt::format("the field is declared at {}:{}:{}", source->name, at.line, at.column), {}));
    }
    if (faults.size() > core::kMaxDiagnostics && &one == &faults[core::kMaxDiagnostics - 1])
      diagnostic.notes.emplace_back("the file has more errors, which are not shown");
    reporter.report(diagnostic);
  }
}

}  // namespace

Exit check_data(const std::string& operand, const Document& schemas, const std::string& name,
                Evaluator& evaluator) {
  core::Budget budget = budget_after(schemas, evaluator.limits());
  core::Heap heap(budget);
  DataFile file(operand, evaluator.files(), heap);
  Reporter& reporter = evaluator.reporter();
  try {
    std::string_view format = format_by_ending(operand);
    if (format.empty()) format = file.guess_format();
    if (format == "wcl" || format == "csv") {
      throw Failure{fmt::format("`--as` checks JSON, YAML and TOML, and `{}` seems to be none of them",
                                file.source().name),
                    "a WCL document is checked without `--as`"};
    }
    const core::ParsedData documents = file.parse_documents(format, true, reporter);
    if (documents.value.size() == 0)
      reporter.warn(fmt::format("`{}` has no document, so nothing in it was checked", file.source().name));
    const detail::Outcome& outcome = detail::Access::outcome(schemas);
    report_faults(find_faults(documents, file.source(), *outcome.evaluation, name, budget), file,
                  *outcome.program->image, reporter);
  } catch (const core::Fault& fault) {
    reporter.report(file.describe(fault));
  }
  return reporter.has_errors() ? Exit::Invalid : Exit::Success;
}

}  // namespace wcl::cli
