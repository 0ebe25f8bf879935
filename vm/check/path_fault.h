#pragma once

#include <vector>

#include "runtime/fault/fault.h"
#include "runtime/source/source.h"
#include "runtime/value/path.h"

namespace wcl::core {

// A fault of a value that was checked against a schema. Its message spells the path too.
struct PathFault {
  Fault fault;
  // To the faulty part. For a missing field it is the path that the field would have.
  std::vector<PathStep> path;
  Loc field = Loc::None;  // Where the field is declared. A key that is no field has none.
};

}  // namespace wcl::core
