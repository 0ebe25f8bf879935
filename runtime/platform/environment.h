// What the environment of the process says.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace wcl::core {

// Nothing if the variable is not set. Windows gives UTF-8, and other systems the bytes that they hold.
std::optional<std::string> environment_variable(const std::string& name);

// The folders in which the user and then the system keep the data of programs, without a final `/`.
std::vector<std::string> data_folders();

}  // namespace wcl::core
