// The lints of how a block was put together: a child that two fragments both give (W102), and a directive
// that matches nothing (W103). The driver shows it each open block as it finishes that block.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "runtime/value/heap.h"
#include "vm/store/member.h"

namespace wcl::core {

class Reporter;
class Walker;

class StructureLinter {
 public:
  StructureLinter(Heap& heap, Reporter& reporter, Walker& walker)
      : heap_(heap), reporter_(reporter), walker_(walker) {}

  void follow(const StructureLinter& lead) { directives_ = lead.directives_; }
  void adopt(const StructureLinter& helper);

  // `members` are all that the block has in the end.
  void check_children(Block& block, std::span<const Member> members);
  // An `update` or `remove` of that layer meets `members`, which are those of the block so far. This may
  // evaluate the directive's `when`, which invalidates `members`.
  void see_directive(Scope& layer, std::uint32_t item, std::span<const Member> members);
  // Call it once the whole document is finished.
  void report_idle_directives();

 private:
  struct Directive {
    ItemKind kind;
    const Scope* first_layer = nullptr;  // The first in which it was in effect and matched nothing.
    bool has_matched = false;
  };

  void check_kind(std::span<const Member> children);

  Heap& heap_;
  Reporter& reporter_;
  Walker& walker_;
  std::map<Loc, Directive> directives_;
};

}  // namespace wcl::core
