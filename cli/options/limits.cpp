#include "cli/options/limits.h"

#include <algorithm>

#include "vm/api/access.h"

namespace wcl::cli {

Limits public_limits(const Arguments& arguments) {
  Limits limits;
  limits.max_iterations = arguments.count("--max-iterations", limits.max_iterations);
  limits.max_loop_iterations = arguments.count("--max-loop-iterations", limits.max_loop_iterations);
  limits.max_memory = arguments.size("--max-memory", limits.max_memory);
  limits.max_output = arguments.size("--max-output", limits.max_output);
  limits.timeout = std::chrono::duration<double>(arguments.seconds("--timeout", 0));
  return limits;
}

core::Limits read_limits(const Arguments& arguments) { return detail::to_core(public_limits(arguments)); }

unsigned read_jobs(const Arguments& arguments) {
  constexpr std::uint64_t kMostJobs = 256;
  return static_cast<unsigned>(std::min(arguments.count("--jobs", 0), kMostJobs));
}

}  // namespace wcl::cli
