// The rows, sorted and hashed while this file is compiled.
#include <algorithm>
#include <array>
#include <cassert>

#include "runtime/memory/buckets.h"
#include "stdlib/addition_rows.h"

namespace wcl::core {
namespace {

struct Section {
  Topic topic;
  std::span<const Builtin> first_rows;
  std::span<const Builtin> additions{};
};

constexpr Section kSections[] = {
    {Topic::Strings, rows::kStrings, rows::added::kStrings},
    {Topic::Numbers, rows::kNumbers},
    {Topic::Lists, rows::kLists, rows::added::kLists},
    {Topic::Lambdas, rows::kLambdas, rows::added::kLambdas},
    {Topic::Maps, rows::kMaps, rows::added::kMaps},
    {Topic::Tables, rows::kTables, rows::added::kTables},
    {Topic::Tensors, rows::kTensors},
    {Topic::Conversions, rows::kConversions},
    {Topic::Document, rows::kDocument},
    {Topic::Reflection, rows::kReflection},
    {Topic::Data, {}, rows::added::kData},
    {Topic::Infrastructure, {}, rows::added::kInfrastructure},
};

constexpr std::size_t count_rows() {
  std::size_t count = 0;
  for (const Section& section : kSections) count += section.first_rows.size() + section.additions.size();
  return count;
}

constexpr Gives gives_by(std::string_view signature) {
  const std::string_view type = signature.substr(signature.rfind(' ') + 1);
  if (type == "int" || type == "float" || type == "number") return Gives::Number;
  return type == "bool" ? Gives::Bool : type == "list" ? Gives::List : Gives::Anything;
}

constexpr auto kBuiltins = [] {
  std::array<Builtin, count_rows()> all;
  std::size_t count = 0;
  for (const Section& section : kSections) {
    for (const bool is_addition : {false, true}) {
      for (Builtin builtin : is_addition ? section.additions : section.first_rows) {
        builtin.topic = section.topic;
        builtin.is_addition = is_addition;
        builtin.gives = gives_by(builtin.signature);
        all[count++] = builtin;
      }
    }
  }
  std::sort(all.begin(), all.end(),
            [](const Builtin& left, const Builtin& right) { return left.name < right.name; });
  return all;
}();

constexpr std::uint32_t hash_of(std::string_view name) {
  const auto byte = [&](std::size_t at) -> std::size_t { return static_cast<unsigned char>(name[at]); };
  return spread_hash(byte(0) << 24 | byte(name.size() / 2) << 16 | byte(name.size() - 1) << 8 | name.size());
}

constexpr auto kBuckets = [] {
  std::array<NumberBucket, kBuiltins.size() * 3> buckets{};
  const auto matches_none = [](NumberBucket /*unused*/) { return false; };
  for (std::uint32_t number = 0; number < kBuiltins.size(); ++number)
    Buckets<NumberBucket>(buckets).probe(hash_of(kBuiltins[number].name), matches_none).number = number;
  return buckets;
}();

}  // namespace

std::span<const Builtin> all_builtins() { return kBuiltins; }

const Builtin& builtin_for(Intrinsic intrinsic) {
  static constexpr auto kNumbers = [] {
    std::array<std::uint8_t, static_cast<std::size_t>(Intrinsic::Merge) + 1> numbers{};
    for (std::size_t i = kBuiltins.size(); i-- > 0;)
      numbers[static_cast<std::size_t>(kBuiltins[i].intrinsic)] = static_cast<std::uint8_t>(i);
    return numbers;
  }();
  const Builtin& found = kBuiltins[kNumbers[static_cast<std::size_t>(intrinsic)]];
  assert(found.intrinsic == intrinsic);
  return found;
}

const Builtin* find_builtin(std::string_view name) {
  if (name.empty()) return nullptr;
  const auto has_name = [&](NumberBucket bucket) { return kBuiltins[bucket.number].name == name; };
  const NumberBucket found = Buckets<const NumberBucket>(kBuckets).probe(hash_of(name), has_name);
  return found.is_free() ? nullptr : &kBuiltins[found.number];
}

}  // namespace wcl::core
