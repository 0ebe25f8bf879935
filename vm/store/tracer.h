// Records the members that searches read, for `explain` and `inspect --deps`. While it is on, no
// cache may answer in place of the search for one member.
#pragma once

#include <absl/cleanup/cleanup.h>

#include <cassert>

#include "vm/store/member.h"

namespace wcl::core {

class Tracer {
 public:
  bool is_on() const { return reads_ != nullptr; }
  void note(const Member& member) {
    if (reads_) reads_->push_back(member);
  }

  // Calls `work`, and adds to `reads` what it read, in order.
  template <typename Work>
  void record(Vector<Member>& reads, Work work) {
    assert(!is_on());
    reads_ = &reads;
    const absl::Cleanup stop = [this] { reads_ = nullptr; };
    work();
  }

 private:
  Vector<Member>* reads_ = nullptr;
};

}  // namespace wcl::core
