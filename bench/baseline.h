// Instruction counts that are kept in a file, to compare a later build with.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "bench/workload.h"

namespace wcl::bench {

struct Baseline {
  std::string counter;  // "perf" or "callgrind". Their counts differ, so a comparison uses the same one.
  Size size;
  std::map<std::string, std::uint64_t> instructions;
};

// These throw if the file cannot be written, or is no baseline.
void save_baseline(const Baseline& baseline, const std::string& path);
Baseline load_baseline(const std::string& path);

// Prints a table of the changes. False if a count grew by more than `threshold` percent.
bool compare_baselines(const Baseline& before, const Baseline& after, double threshold);

}  // namespace wcl::bench
