// The last step of each builtin that first calls a function on every item. The compiler makes that loop, and
// `results` is its list of results, one for each element or entry of `source`.
#pragma once

#include "stdlib/builtin.h"

namespace wcl::core {

// `flat_map`.
Value flatten_results(Context& context, Value source, Value results);
// `distinct_by`.
Value distinct_by_keys(Context& context, Value source, Value results);
// `group_by`. Throws E050 for a result that is no string, identifier, int or bool.
Value group_by_keys(Context& context, Value source, Value results);
// `index_by`. Throws likewise, and E031 for two items with one key.
Value index_by_keys(Context& context, Value source, Value results);
// `map_values`. The source is a map, a row, or a block whose body has been evaluated.
Value with_values(Context& context, Value source, Value results);

}  // namespace wcl::core
