// The libraries that are installed for `import <name.wcl>`.
#pragma once

#include <string>
#include <vector>

namespace wcl::detail {

// The .wcl files in the default library folders, in the order of search. Throws if a folder cannot be listed.
std::vector<std::string> library_files();

}  // namespace wcl::detail
