// Counting the instructions of a job, which other work on the machine does not change.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "bench/jobs.h"

namespace wcl::bench {

bool has_perf_counter();

// Each gives a count for each job.
std::vector<std::uint64_t> count_with_perf(std::span<const Job> jobs);
// `command` starts a program that calls `run_for_callgrind` with the same jobs.
std::vector<std::uint64_t> count_with_callgrind(std::span<const Job> jobs,
                                                std::span<const std::string> command);

void run_for_callgrind(std::span<const Job> jobs);

}  // namespace wcl::bench
