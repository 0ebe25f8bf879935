// Looks at the document without evaluating anything. Whatever would need a slot that has no value yet is
// simply not known, so looking can neither fail nor make a cycle.
#pragma once

#include <string>

#include "runtime/value/heap.h"
#include "vm/store/call_stack.h"

namespace wcl::core {

class MemberAccess;
class Store;
class Tracer;

// What stands for a value that is not known yet, in a register or a lane.
inline constexpr Value kUnset{Tag::Pending};

class Speculation {
 public:
  Speculation(const Interner& names, Heap& heap, Store& store, Tracer& tracer, CallStack& stack,
              MemberAccess& access)
      : names_(names), heap_(heap), store_(store), tracer_(tracer), stack_(stack), access_(access) {}

  // The member of a map or a block, absent, or `kUnset`. `flags` are those of a `Viewpoint`, and `name` is
  // null if the program never spells the text.
  Value member(Value object, const Name* name, std::string_view text, unsigned flags);
  Value member(Value object, std::string_view text, unsigned flags) {
    return member(object, object.is(Tag::Block) ? names_.find(text) : nullptr, text, flags);
  }

  // The same for anything but a block.
  static Value member_of_value(Value object, std::string_view text);
  // Appends bytes that are the same only for the same value, for as long as the run lasts. False if there are
  // none, as for a list that may yet be freed.
  bool append_identity(Value value, std::string& bytes) const;

  // Whether each read of a block must really be made, since `explain` is watching.
  bool is_watched() const;
  // Whether reading a member must also give its `Value::kSensitive` flag, which only the bytecode does.
  bool needs_flags() const;

  CallStack& stack() const { return stack_; }

 private:
  const Interner& names_;
  Heap& heap_;
  Store& store_;
  Tracer& tracer_;
  CallStack& stack_;
  MemberAccess& access_;
};

}  // namespace wcl::core
