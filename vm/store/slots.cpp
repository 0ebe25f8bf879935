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
  stack_.needs().push_back(need);
  if (!stack_.is_empty()) return Progress::Pending;
  heap_.tick();
  executor_->execute();
  // Another helper may have begun it first.
  const Value outcome = peek(*need.slot);
  if (!outcome.is_ready() && !outcome.is(Tag::Failed)) reporter_.require_lead();
  return outcome;
}

}  // namespace wcl::core
