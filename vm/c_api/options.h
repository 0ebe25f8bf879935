// The options of the C API, which go by name, so that a new one needs no new function.
#pragma once

#include "wcl/vm.h"

namespace wcl::detail {

// Throws `std::invalid_argument` for an unknown name or an unfit value, and then changes nothing.
void set_option(Options& options, std::string name, Data value);

struct JsonOptions {
  Options options;
  Variables variables;
};

// Null or empty text gives the defaults. Throws `std::invalid_argument`.
JsonOptions read_json_options(const char* json);

}  // namespace wcl::detail
