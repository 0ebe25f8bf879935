// The lint W101: a query's kind or member that is probably mistyped.
//
// It has two steps, since a member may also come from data, which only a run reads. A program whose queries
// name only what is written in it ends after the first.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "frontend/sema/image.h"

namespace wcl::core {

struct Loaded;

// Reports each query of a `let`, and fills the image's `unwritten_query_names`. The program is linked, and
// not yet lowered.
void find_unwritten_query_names(Image& image, const Loaded& loaded);

// Reports those of them that the data lacks too, and that are near a name which is written.
// `may_come_from_outside` tells whether a variable or a host function may give a member of that name.
void lint_unwritten_query_names(const Image& image, std::span<const SourceFile* const> data_files,
                                const std::function<bool(std::string_view)>& may_come_from_outside,
                                Reports& reports);

}  // namespace wcl::core
