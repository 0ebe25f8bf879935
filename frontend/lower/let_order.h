// The `let`s inside an expression may be written in any order, and are computed in this one.
#pragma once

#include <vector>

#include "frontend/sema/image.h"
#include "frontend/syntax/ast.h"

namespace wcl::core {

// The numbers of the `let`s of a `Syntax::Lets` node. Each comes after those that it mentions, and one that
// calls `eval` as late as it can. The members of a circle stay as they are written. A name that is defined
// twice is reported, if `reports` is given.
std::vector<std::uint32_t> order_of_lets(Node node, const Image& image, Budget& budget, Reports* reports);

}  // namespace wcl::core
