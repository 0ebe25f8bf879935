#pragma once

#include <optional>
#include <string>

#include "ir/ir.h"

namespace wcl::core::ir {

// Which rule of the IR the function breaks, or nothing.
std::optional<std::string> verify(const Block& function);

}  // namespace wcl::core::ir
