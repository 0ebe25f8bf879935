#include <catch2/catch.hpp>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "runtime/fault/fault.h"
#include "runtime/memory/budget.h"
#include "runtime/memory/hash_map.h"

namespace core = wcl::core;

namespace {

// So few different hashes make long runs of buckets, some of which wrap around the end.
struct PoorHash {
  std::size_t operator()(unsigned key) const { return key % 7; }
};

template <typename Map>
void compare_with_standard_map(unsigned keys) {
  core::Budget budget({});
  std::mt19937 random(keys);
  {
    Map map(&budget);
    std::map<unsigned, unsigned> expected;
    for (unsigned step = 0; step < 4000; ++step) {
      const auto key = static_cast<unsigned>(random() % keys);
      if (step % 1500 == 1499) {
        map.clear();
        expected.clear();
      } else if (random() % 3 == 0) {
        REQUIRE(map.erase(key) == expected.erase(key));
      } else {
        REQUIRE(map.try_emplace(key, step).second == expected.try_emplace(key, step).second);
        REQUIRE(map.at(key) == expected.at(key));
      }
    }
    CHECK(std::map<unsigned, unsigned>(map.begin(), map.end()) == expected);
    for (unsigned key = 0; key < keys; ++key) REQUIRE(map.contains(key) == expected.contains(key));
    CHECK(budget.used() > 0);
  }
  CHECK(budget.used() == 0);
}

}  // namespace

TEST_CASE("a hash map agrees with the standard map") {
  for (const unsigned keys : {3U, 9U, 40U, 600U}) {
    compare_with_standard_map<core::HashMap<unsigned, unsigned>>(keys);
    compare_with_standard_map<core::HashMap<unsigned, unsigned, PoorHash>>(keys);
  }
}

TEST_CASE("a hash set keeps the order of insertion") {
  core::HashSet<std::string> set;
  for (const char* word : {"pear", "apple", "pear", "fig"}) set.emplace(word);
  CHECK(std::vector(set.begin(), set.end()) == std::vector<std::string>{"pear", "apple", "fig"});
}

TEST_CASE("a hash map is whole after its budget has refused") {
  for (std::uint64_t limit = 0; limit < 6000; limit += 97) {
    core::Budget budget({.max_memory = limit});
    core::HashMap<int, std::unique_ptr<int>> map(&budget);
    int count = 0;
    const auto fill = [&] {
      for (; count < 6000; ++count) map.try_emplace(count, std::make_unique<int>(count));
    };
    REQUIRE_THROWS_AS(fill(), core::Fault);
    REQUIRE(map.size() == static_cast<std::size_t>(count));
    REQUIRE(!map.contains(count));
    for (int key = 0; key < count; ++key) REQUIRE(*map.at(key) == key);
    REQUIRE(budget.used() <= limit);
  }
}

TEST_CASE("a hash map takes a key that lies in itself") {
  core::HashMap<std::string, std::string> map;
  const auto name = [](int number) {
    return "a name too long to be stored inline " + std::to_string(number);
  };
  map[name(0)] = name(1);
  for (int number = 1; number < 100; ++number) map.try_emplace(map.at(name(number - 1)), name(number + 1));
  CHECK(map.at(name(99)) == name(100));
}
