// What formatting changes, as a unified diff.
#pragma once

#include <string>
#include <string_view>

namespace wcl::cli {

// It is right for any two texts, and takes linear time. It is short if they differ only in white space and
// separators, since lines are paired by the number of other characters before them.
std::string layout_diff(std::string_view name, std::string_view before, std::string_view after, bool color);

}  // namespace wcl::cli
