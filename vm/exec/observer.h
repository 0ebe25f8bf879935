// Whoever wants to see each instruction that the interpreter runs.
#pragma once

#include "ir/emit/bytecode.h"

namespace wcl::core {

class Observer {
 public:
  // The instruction belongs to the top frame. One that has to wait for a slot is shown again.
  virtual void before(const Word* pc) = 0;

 protected:
  ~Observer() = default;
};

}  // namespace wcl::core
