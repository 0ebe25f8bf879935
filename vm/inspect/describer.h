// Describes the blocks of a run that has ended without errors.
#pragma once

#include <cstdint>

#include "frontend/sema/image.h"
#include "vm/inspect/block_info.h"

namespace wcl::core {

class DecoratorArguments;
class Gatherer;
class MemberStack;
class Reflection;
class Sealer;

class Describer {
 public:
  Describer(const Image& image, Heap& heap, DecoratorArguments& arguments, MemberStack& members,
            Gatherer& gatherer, Sealer& sealer, Reflection& reflection)
      : image_(image),
        heap_(heap),
        arguments_(arguments),
        members_(members),
        gatherer_(gatherer),
        sealer_(sealer),
        reflection_(reflection) {}

  // `value` is a sealed block.
  BlockInfo describe(Value value);

 private:
  Position position_in(const SourceFile& file, Loc loc);

  const Image& image_;
  Heap& heap_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Gatherer& gatherer_;
  Sealer& sealer_;
  Reflection& reflection_;
  // The start of the line that was last asked for.
  struct {
    const SourceFile* file;
    std::size_t offset;
    std::uint32_t line;
  } last_line_{};
};

}  // namespace wcl::core
