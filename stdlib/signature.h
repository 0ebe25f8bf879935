// What `fn_signature` gives.
#pragma once

#include <string_view>
#include <vector>

#include "runtime/value/heap.h"

namespace wcl::core {

struct Builtin;

// `signature` is such as `(a: int, b?: list(string), ...rest) -> string`, perhaps after `name`. A type that
// is left out is `any`. The texts are copied.
Value signature_record(Heap& heap, std::string_view name, std::string_view signature, std::string_view doc,
                       bool is_builtin);

// The names of a builtin's parameters, in order.
std::vector<std::string_view> parameter_names(const Builtin& builtin);

}  // namespace wcl::core
