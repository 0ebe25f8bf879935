#include "runtime/json_reader.h"

#include <simdjson.h>

#include "runtime/source.h"

namespace wcl::core {

bool is_utf8(std::string_view bytes) { return simdjson::validate_utf8(bytes.data(), bytes.size()); }

}  // namespace wcl::core
