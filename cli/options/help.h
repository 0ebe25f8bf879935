// The help texts and the man page, made from the table of commands.
#pragma once

#include <string>

#include "cli/options/commands.h"

namespace wcl::cli {

std::string overview();
std::string help_for(const Command& command);
// In roff.
std::string manual_page();

// Such as `-o, --output FILE`.
std::string spell(const Flag& flag);

}  // namespace wcl::cli
