#pragma once

#include <span>

#include "bench/jobs.h"

namespace wcl::bench {

// Times the jobs that Google Benchmark's flags select. False if one failed, or none was selected.
bool time_jobs(std::span<const Job> jobs);

}  // namespace wcl::bench
