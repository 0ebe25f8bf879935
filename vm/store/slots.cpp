#include "vm/store/slots.h"

#include "vm/store/instantiator.h"
#include "vm/store/reporter.h"

namespace wcl::core {

Step<Value> Slots::await(const Need& need) {
  const Value state = peek(*need.slot);
  // Another helper may have filled it just now.
  if (state.is_ready()) return state;
  if (state.is(Tag::Running) && stack_.is_speculating()) return Progress::Pending;
  if (state.is(Tag::Running)) reporter_.report_cycle(need.slot);
  if (state.is(Tag::Running) || state.is(Tag::Failed)) return kFailed;
  if (state.is(Tag::Template)) {
    if (const Value made = instantiator_.instantiate(*need.scope, need.item); !made.is(Tag::Empty))
      return made;
  }
  if (stack_.is_speculating()) return Progress::Pending;
  if (!stack_.is_empty()) {
    stack_.needs().push_back(need);
    return Progress::Pending;
  }
  heap_.tick();
  stack_.push_thunk(need.slot, need.scope, need.item);
  executor_->execute();
  return *need.slot;
}

}  // namespace wcl::core
