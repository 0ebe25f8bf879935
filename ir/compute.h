// The operations that need no document, for the VM and for constant folding alike.
#pragma once

#include <span>

#include "ir/opcodes.h"
#include "stdlib/builtin.h"

namespace wcl::core {

// `op` is pure. Throws a `Fault`.
Value compute(Op op, std::uint32_t immediate, std::span<const Value> operands, Context& context);

[[noreturn, gnu::cold]] void refuse_bool(BoolUse use, Value given);

// Such as "an int", for a message.
std::string with_article(Value value);

}  // namespace wcl::core
