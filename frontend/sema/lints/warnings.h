// Settles which warnings are reported, and as what.
#pragma once

#include "frontend/sema/image.h"

namespace wcl::core {

// Drops each warning that the options allow, and each lint that stands in an item with its `@allow`. Makes an
// error of each that the options deny. A file is searched for `@allow` only if a lint is in it, so no other
// run pays for that.
Reports settle_warnings(const Reports& reports, const Image& image);

}  // namespace wcl::core
