// Finds the loops and macro calls of a body that may make a name, so that a search by name does not ask each
// of thousands. A body with few of them gets no index.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "ir/body.h"
#include "runtime/memory/hash_map.h"

namespace wcl::core {

class GeneratorIndex {
 public:
  explicit GeneratorIndex(Heap& heap) : heap_(heap) {}

  // Their items, in order. It may list others too. The result is valid as long as this index.
  std::span<const std::uint32_t> making(const Body& body, const Name* name) {
    return body.layout->expanders.size() <= kScannedGenerators ? body.layout->expanders : find(body, name);
  }

 private:
  static constexpr std::size_t kScannedGenerators = 16;

  // Many calls of one macro make the same names, so each set of names is listed once, with all its
  // generators.
  struct Maker {
    const MadeNames* made;
    Vector<std::uint32_t> items;
  };
  struct Makers {
    explicit Makers(Budget& budget) : all(&budget), by_name(&budget), merged(&budget) {}

    Vector<Maker> all;
    Vector<std::pair<const Name*, std::uint32_t>> by_name;  // Sorted. The numbers are places in `all`.
    HashMap<const Name*, Vector<std::uint32_t>> merged;     // For a name that several of them make.
  };

  std::span<const std::uint32_t> find(const Body& body, const Name* name);
  std::unique_ptr<Makers> list_makers(const Body& body);

  Heap& heap_;
  HashMap<const Body*, std::unique_ptr<Makers>> makers_{&heap_.budget()};
};

}  // namespace wcl::core
