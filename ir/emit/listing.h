// IR and bytecode as text for people.
#pragma once

#include <string>

#include "ir/emit/bytecode.h"

namespace wcl::core {
namespace ir {
struct Block;
}

// With `hides_constants`, each constant that could spell a secret is `<redacted>`.
std::string list_function(const ir::Block& function, bool hides_constants);
std::string disassemble(const Chunk& chunk, bool hides_constants);

}  // namespace wcl::core
