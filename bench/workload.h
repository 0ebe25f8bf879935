// Generated documents. One seed and scale always give the same text.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <map>
#include <random>
#include <span>
#include <string>
#include <string_view>

namespace wcl::bench {

inline constexpr const char* kEntryFile = "main.wcl";
inline constexpr std::array<std::string_view, 6> kRegions = {"us-east-1",  "us-west-2",  "eu-west-1",
                                                             "eu-north-1", "ap-south-1", "sa-east-1"};
inline constexpr std::array<std::string_view, 8> kTeams = {"payments", "search",  "identity", "storage",
                                                           "edge",     "billing", "ml",       "mail"};

// Counts of rows stay within an int.
inline constexpr double kMaxScale = 100;

struct Size {
  double scale = 1;
  std::uint64_t seed = 1;
};

class Draft {
 public:
  explicit Draft(Size size) : scale_(size.scale), random_(size.seed) {}

  // How many blocks, rows or numbers to make, of `full` at scale 1. It is what rows a second count.
  int rows(int full) { return rows_ = std::max(1, static_cast<int>(full * scale_)); }
  int exact_rows(int count) { return rows_ = count; }
  int row_count() const { return rows_; }

  int below(int bound) { return static_cast<int>(random_() % static_cast<std::uint64_t>(bound)); }
  int between(int low, int high) { return low + below(high - low + 1); }
  bool percent(int chance) { return below(100) < chance; }
  std::string_view pick(std::span<const std::string_view> words) { return words[random_() % words.size()]; }

  // Later text goes to this file.
  void open(const std::string& path) { text_ = &files_[path]; }
  void add(std::string_view text) { text_->append(text); }
  template <typename... Args>
  void print(fmt::format_string<Args...> format, Args&&... arguments) {
    fmt::vformat_to(std::back_inserter(*text_), format, fmt::make_format_args(arguments...));
  }
  std::map<std::string, std::string>& files() { return files_; }

 private:
  double scale_;
  std::mt19937_64 random_;
  int rows_ = 0;
  std::map<std::string, std::string> files_;
  std::string* text_ = &files_[kEntryFile];
};

struct Workload {
  std::string_view name;
  void (*write)(Draft&);
};

// The documents for which the project states targets, and documents of other shapes, which keep gains
// general.
std::span<const Workload> headline_workloads();
std::span<const Workload> shape_workloads();

void write_data(Draft& draft);
// Every block of these two depends on the top-level lets `domain` and `base_port`.
void write_expr(Draft& draft);
void write_ten_blocks(Draft& draft);
// The job of the workload `group`, spelled with `group_by`.
void write_group_by(Draft& draft);
// Rows with the columns name, region, team, cores, load and active.
void write_hosts_csv(Draft& draft, int count);

}  // namespace wcl::bench
