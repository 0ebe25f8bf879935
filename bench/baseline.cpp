#include "bench/baseline.h"

#include <fstream>
#include <iomanip>
#include <iostream>
#include <stdexcept>

namespace wcl::bench {

constexpr std::string_view kHeading = "wcl-bench-baseline-1";

void save_baseline(const Baseline& baseline, const std::string& path) {
  std::ofstream file(path);
  file << fmt::format("{} {} {} {}\n", kHeading, baseline.counter, baseline.size.scale, baseline.size.seed);
  for (const auto& [name, count] : baseline.instructions) file << std::quoted(name) << ' ' << count << '\n';
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

Baseline load_baseline(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path);
  Baseline baseline;
  std::string heading;
  file >> heading >> baseline.counter >> baseline.size.scale >> baseline.size.seed;
  bool is_sound = file && heading == kHeading && baseline.size.scale > 0 &&
                  baseline.size.scale <= kMaxScale &&
                  (baseline.counter == "perf" || baseline.counter == "callgrind");
  for (std::string name; is_sound && file >> std::quoted(name);) {
    is_sound = file >> baseline.instructions[name] && baseline.instructions[name] != 0;
  }
  if (!is_sound) throw std::runtime_error(path + " is not a baseline that --save wrote");
  return baseline;
}

bool compare_baselines(const Baseline& before, const Baseline& after, double threshold) {
  int compared = 0;
  int slower = 0;
  std::cout << fmt::format("{:<28} {:>14} {:>14} {:>9}\n", "instructions (" + after.counter + ")", "baseline",
                           "now", "change");
  for (const auto& [name, now] : after.instructions) {
    const auto old = before.instructions.find(name);
    if (old == before.instructions.end()) {
      std::cout << fmt::format("{:<28} {:>14} {:>14}\n", name, "none", now);
      continue;
    }
    const double change = (static_cast<double>(now) / static_cast<double>(old->second) - 1) * 100;
    std::cout << fmt::format("{:<28} {:>14} {:>14} {:>+8.2f}%{}\n", name, old->second, now, change,
                             change > threshold ? "  SLOWER" : "");
    ++compared;
    slower += change > threshold ? 1 : 0;
  }
  if (compared == 0) throw std::runtime_error("the baseline has none of these benchmarks");
  std::cout << fmt::format("{} of {} benchmarks grew by more than {}%\n", slower, compared, threshold);
  return slower == 0;
}

}  // namespace wcl::bench
