// Where a file spells sensitive values, so that excerpts and listings can mask them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/source/diagnostics.h"

namespace wcl::core {

class OutlineTree;

// The names of the fields and columns that are marked `@sensitive`, or whose schema is.
std::vector<std::string> sensitive_fields(const OutlineTree& tree);

// The values of what is marked `@sensitive`, or is named like a marked field of the file or like one of
// `names`: attributes, `let`s, blocks, map entries, cells, `@default`s and inline arguments. In order, and
// apart. Where a syntax error or a schema in another file leaves doubt, it gives more rather than less.
std::vector<TextRange> sensitive_ranges(const SourceFile& file, std::span<const std::string_view> names);

}  // namespace wcl::core
