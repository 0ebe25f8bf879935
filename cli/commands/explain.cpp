#include <fmt/core.h>

#include "cli/evaluator.h"
#include "vm/api/access.h"
#include "vm/api/path.h"

namespace wcl::cli {
namespace {

constexpr std::uint64_t kMostDepth = 200;

Exit run(const Arguments& arguments) {
  const std::string& written = arguments.operands()[1];
  const core::ParsedPath path = core::parse_path(written);
  if (!path.problem.empty()) throw Failure{path.problem};
  const std::uint64_t depth = arguments.count("--depth", 1);
  if (depth > kMostDepth) throw Failure{fmt::format("`--depth` takes at most {}", kMostDepth)};

  Evaluator evaluator(arguments);
  evaluator.use_passes(core::traceable(detail::Access::settings(evaluator.vm()).compile.passes), false);
  const Program program = evaluator.compile(arguments.operands()[0]);
  const Document selected = evaluator.run(program, {.select = written});
  // A `let` is no path through the output.
  const bool may_be_a_let = selected.status() == Status::NoSuchPath;
  const Document document = may_be_a_let ? evaluator.run(program) : selected;
  const auto text = document.has_errors() ? std::nullopt
                                          : detail::Access::outcome(document).evaluation->explain(
                                                path.steps, static_cast<unsigned>(depth));
  const Document& shown = text || document.has_errors() ? document : selected;
  evaluator.report(shown.diagnostics(), shown.status(), arguments.operands()[0], written);
  evaluator.report_costs(shown);
  if (!text) return exit_for(shown.status());
  print(*text);
  return Exit::Success;
}

constexpr Flag kFlags[] = {
    {"--depth", "N", "How far to follow what the value read (default: 1)"},
};

constexpr std::string_view kExamples[] = {
    "wcl explain main.wcl service#api.port",
    "wcl explain main.wcl service#api.url --depth 3 --var env=prod",
};

}  // namespace

constexpr Command kExplain{"explain", "FILE PATH", "Show why a value is what it is", kFlags, kExamples,
                           run,       true};

}  // namespace wcl::cli
