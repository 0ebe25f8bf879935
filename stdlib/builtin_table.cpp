// The rows, sorted and hashed while this file is compiled.
#include <algorithm>
#include <array>

#include "stdlib/builtin_rows.h"

namespace wcl::core {
namespace {

// In the order of `Topic`.
constexpr std::span<const Builtin> kTopics[] = {
    rows::kStrings, rows::kNumbers, rows::kLists,       rows::kLambdas,  rows::kMaps,
    rows::kTables,  rows::kTensors, rows::kConversions, rows::kDocument, rows::kReflection};

constexpr std::size_t count_rows() {
  std::size_t count = 0;
  for (const auto topic : kTopics) count += topic.size();
  return count;
}

constexpr auto kBuiltins = [] {
  std::array<Builtin, count_rows()> all;
  std::size_t count = 0;
  for (std::size_t topic = 0; topic < std::size(kTopics); ++topic) {
    for (Builtin builtin : kTopics[topic]) {
      builtin.topic = static_cast<Topic>(topic);
      all[count++] = builtin;
    }
  }
  std::sort(all.begin(), all.end(),
            [](const Builtin& left, const Builtin& right) { return left.name < right.name; });
  return all;
}();

constexpr std::size_t kBucketCount = 512;
constexpr std::uint8_t kFree = 255;
static_assert(kBuiltins.size() < kFree);

constexpr std::size_t bucket_of(std::string_view name) {
  const auto byte = [&](std::size_t at) -> std::size_t { return static_cast<unsigned char>(name[at]); };
  return (byte(0) * 67 + byte(name.size() / 2) * 29 + byte(name.size() - 1) * 11 + name.size()) %
         kBucketCount;
}

constexpr auto kBuckets = [] {
  std::array<std::uint8_t, kBucketCount> buckets{};
  buckets.fill(kFree);
  for (std::size_t number = 0; number < kBuiltins.size(); ++number) {
    std::size_t at = bucket_of(kBuiltins[number].name);
    while (buckets[at] != kFree) at = (at + 1) % kBucketCount;
    buckets[at] = static_cast<std::uint8_t>(number);
  }
  return buckets;
}();

}  // namespace

std::span<const Builtin> all_builtins() { return kBuiltins; }

const Builtin* find_builtin(std::string_view name) {
  if (name.empty()) return nullptr;
  for (std::size_t at = bucket_of(name); kBuckets[at] != kFree; at = (at + 1) % kBucketCount) {
    if (kBuiltins[kBuckets[at]].name == name) return &kBuiltins[kBuckets[at]];
  }
  return nullptr;
}

}  // namespace wcl::core
