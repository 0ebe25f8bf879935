// The operations that need no document, for the VM and for constant folding alike.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "ir/opcodes.h"
#include "runtime/fault/codes.h"
#include "stdlib/builtin.h"

namespace wcl::core {

// `op` is pure. Throws a `Fault`.
Value compute(Op op, std::uint32_t immediate, std::span<const Value> operands, Context& context);

// The lint that the operation deserves with these operands, if any. Only the interpreter reports one, so
// neither folding nor a batch may do such an operation.
inline std::optional<Code> lint_for(Op op, std::span<const Value> operands) {
  if (op == Op::Text || op == Op::Identifier) {
    if (std::ranges::any_of(operands, [](Value part) { return part.is(Tag::Null); })) return Code::W104;
  } else if ((op == Op::Equal || op == Op::NotEqual) && operands[0].is_text() && operands[1].is_text()) {
    if (operands[0].tag() != operands[1].tag() && operands[0].text() == operands[1].text()) return Code::W106;
  }
  return std::nullopt;
}

[[noreturn, gnu::cold]] void refuse_bool(BoolUse use, Value given);

// Such as "an int", for a message.
std::string with_article(Value value);

}  // namespace wcl::core
