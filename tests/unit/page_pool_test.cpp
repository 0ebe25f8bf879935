#include "runtime/platform/page_pool.h"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstdlib>
#include <memory>
#include <random>
#include <vector>

#include "runtime/platform/pages.h"

namespace wcl::core {
namespace {

// Stands in for the system. It hands out each page of one large range once, and knows which are mapped.
struct System {
  static constexpr std::size_t kPages = 512;

  static System& instance() {
    static System system;
    return system;
  }
  static char* map(std::size_t size) {
    System& system = instance();
    if (size > (kPages - system.next) * kHugePage) return nullptr;
    char* const first = system.base + system.next * kHugePage;
    for (std::size_t page = 0; page < size / kHugePage; ++page) system.is_mapped[system.next++] = true;
    return first;
  }
  static void unmap(char* begin, std::size_t size) {
    System& system = instance();
    REQUIRE((begin - system.base) % kHugePage == 0);
    REQUIRE(size % kHugePage == 0);
    for (char* page = begin; page != begin + size; page += kHugePage) {
      REQUIRE(system.maps(page));
      system.is_mapped[static_cast<std::size_t>(page - system.base) / kHugePage] = false;
    }
  }

  void reset() {
    next = 0;
    is_mapped.assign(kPages, false);
  }
  bool maps(const char* address) const {
    return is_mapped[static_cast<std::size_t>(address - base) / kHugePage];
  }

  std::unique_ptr<char[]> memory = std::make_unique_for_overwrite<char[]>((kPages + 1) * kHugePage);
  char* base = memory.get() + -reinterpret_cast<std::uintptr_t>(memory.get()) % kHugePage;
  std::size_t next = 0;
  std::vector<bool> is_mapped;
};

char* take(PagePool& pool, std::size_t size) {
  const std::span<char> block = pool.take(size);
  if (block.size() > size) pool.put(&block[size], block.size() - size);
  return block.data();
}

TEST_CASE("A page pool reuses and joins freed blocks") {
  System::instance().reset();
  PagePool pool(System::map, System::unmap);
  char* const first = take(pool, kLeastPooled);
  char* const second = take(pool, kLeastPooled);
  char* const third = take(pool, kLeastPooled);
  pool.put(second, kLeastPooled);
  pool.put(first, kLeastPooled);
  CHECK(pool.idle_stretch(kLeastPooled) == 2 * kLeastPooled);
  CHECK(take(pool, 2 * kLeastPooled) == first);
  pool.put(third, kLeastPooled);
  CHECK(take(pool, kHugePage) == third);
}

TEST_CASE("A page pool's blocks are mapped and never overlap, and it gives back what is idle") {
  System& system = System::instance();
  system.reset();
  PagePool pool(System::map, System::unmap);
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  std::vector<std::pair<char*, std::size_t>> blocks;
  std::vector<char*> used;
  for (int step = 0; step < 300; ++step) {
    if (!blocks.empty() && random() % 5 < 2) {
      std::swap(blocks[random() % blocks.size()], blocks.back());
      pool.put(blocks.back().first, blocks.back().second);
      blocks.pop_back();
    } else {
      const std::size_t size = block_size_for(kLeastPooled + random() % (2 * kHugePage));
      char* const block = take(pool, size);
      REQUIRE(block != nullptr);
      REQUIRE(std::ranges::none_of(blocks, [&](const auto& other) {
        return block < other.first + other.second && other.first < block + size;
      }));
      blocks.emplace_back(block, size);
      used.push_back(block);
    }
    REQUIRE(std::ranges::all_of(blocks, [&](const auto& one) {
      return system.maps(one.first) && system.maps(one.first + one.second - 1);
    }));
  }
  for (const auto& [block, size] : blocks) pool.put(block, size);
  pool.shrink();
  CHECK(std::ranges::none_of(used, [&](const char* block) { return system.maps(block); }));
}

TEST_CASE("A page pool gives null when the system has no memory") {
  PagePool pool([](std::size_t /*size*/) -> char* { return nullptr; }, System::unmap);
  CHECK(take(pool, kLeastPooled) == nullptr);
}

}  // namespace
}  // namespace wcl::core
