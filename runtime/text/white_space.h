#pragma once

#include <string_view>

namespace wcl::core {

// Removes Unicode White_Space from both ends of UTF-8 text.
std::string_view trim_white_space(std::string_view text);

}  // namespace wcl::core
