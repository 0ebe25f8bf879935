// Performs the instructions that the dispatch loop does not do itself, mostly by handing them to the part
// that they belong to. An instruction whose step is pending is performed again, so it must change nothing
// before that.
#pragma once

#include <span>

#include "frontend/sema/image.h"
#include "ir/assertion.h"
#include "stdlib/builtin.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class Attributes;
class BlockFinder;
class CallStack;
class Calls;
class InlineCaches;
class Instantiator;
class MemberAccess;
class Memos;
class NameLookup;
class Reflection;
class Reporter;
class Selectors;
class Store;
class TableBuilder;

class Operations {
 public:
  Operations(const Image& image, Heap& heap, Memos& memos, Store& store, CallStack& stack, Reporter& reporter,
             Instantiator& instantiator, Attributes& attributes, BlockFinder& finder, MemberAccess& access,
             NameLookup& names, Selectors& selectors, Reflection& reflection, TableBuilder& tables,
             InlineCaches& caches, Context& context, Calls& calls)
      : image_(image),
        heap_(heap),
        memos_(memos),
        store_(store),
        stack_(stack),
        reporter_(reporter),
        instantiator_(instantiator),
        attributes_(attributes),
        finder_(finder),
        access_(access),
        names_(names),
        selectors_(selectors),
        reflection_(reflection),
        tables_(tables),
        caches_(caches),
        context_(context),
        calls_(calls) {}

  // Performs the instruction at `pc` for the top frame. The step holds Tag::Running if a call has begun.
  Step<Value> perform(const Word* pc, std::span<const Value> operands);

 private:
  [[gnu::cold]] void fail_assertion(AssertionForm form, Value message, Value left, Value right);
  [[gnu::cold]] void report_lint(Code lint);
  Step<Value> perform_looking(const Word* pc, std::span<const Value> operands, const View& view);
  Step<Value> has_key(Value map, Value key, const View& view);
  Value reshape(Value list, Value source);

  const Image& image_;
  Heap& heap_;
  Memos& memos_;
  Store& store_;
  CallStack& stack_;
  Reporter& reporter_;
  Instantiator& instantiator_;
  Attributes& attributes_;
  BlockFinder& finder_;
  MemberAccess& access_;
  NameLookup& names_;
  Selectors& selectors_;
  Reflection& reflection_;
  TableBuilder& tables_;
  InlineCaches& caches_;
  Context& context_;
  Calls& calls_;
};

}  // namespace wcl::core
