// The JSON options of the C API.
#pragma once

#include "wcl/vm.h"

namespace wcl::detail {

struct JsonOptions {
  Options options;
  Variables variables;
};

// Null or empty text gives the defaults. Throws `std::invalid_argument`.
JsonOptions read_json_options(const char* json);

}  // namespace wcl::detail
