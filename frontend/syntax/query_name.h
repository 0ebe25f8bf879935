// A kind or a member as a query names it. The parser lists these for the lint W101.
#pragma once

#include "runtime/source/source.h"
#include "runtime/value/name.h"

namespace wcl::core {

struct QueryName {
  const Name* name;
  Loc loc;
  bool is_kind;
};

}  // namespace wcl::core
