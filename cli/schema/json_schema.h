// A WCL schema as JSON Schema 2020-12.
#pragma once

#include <string>
#include <vector>

#include "frontend/sema/image.h"
#include "vm/engine.h"

namespace wcl::cli {

struct JsonSchema {
  core::Value value;
  // What it could not express, each with its place.
  std::vector<std::string> warnings;
};

// It accepts the JSON values that `conform` accepts, and holds the schemas that `root` refers to under
// `$defs`. A rule that it cannot express is left out, so it then accepts more. The evaluation is of the whole
// image, and has no errors.
JsonSchema to_json_schema(core::Heap& heap, const core::Image& image, const core::Evaluation& evaluation,
                          const core::Schema& root);

}  // namespace wcl::cli
