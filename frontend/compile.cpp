#include "frontend/compile.h"

#include <utility>

#include "frontend/lower/program.h"
#include "frontend/sema/link/linker.h"
#include "frontend/sema/lints/idle_schemas.h"
#include "frontend/sema/lints/query_typos.h"
#include "runtime/fault/fault.h"

namespace wcl::core {

std::shared_ptr<const Image> compile(const Entry& entry, const CompileOptions& options) {
  auto image = std::make_shared<Image>(options);
  image->phases.reserve(3);
  double started = monotonic_seconds();
  const auto end_phase = [&](std::string_view name) {
    const double now = monotonic_seconds();
    image->phases.push_back({name, now - std::exchange(started, now), image->budget.used()});
  };
  try {
    Loaded loaded;
    load(*image, entry, loaded);
    end_phase("parse");
    // With a file missing or malformed, most other errors would merely follow from that.
    if (!image->reports.has_errors()) {
      Linker(*image, loaded).link();
      if (image->root && !image->reports.has_errors()) {
        find_unwritten_query_names(*image, loaded);
        lint_schema_files(*image);
      }
      end_phase("link");
      lower_program(*image, loaded);
      end_phase("compile");
    }
  } catch (const Fault& fault) {
    image->root = nullptr;
    image->reports.add(
        {fault.code, image->entry ? image->entry->loc(0) : Loc::None, fault.message, {{fault.note}}});
  }
  for (Heap& heap : image->heaps) heap.trim();
  image->budget.stop_clock();
  image->options.cancelled = nullptr;
  return image;
}

}  // namespace wcl::core
