// What is asked of a document that has no errors: reads, selections, queries and explanations.
#pragma once

#include "wcl/vm.h"

namespace wcl::fuzz {

// The answers must agree with the document. `program` made it, and was compiled with no optimisation.
void check_answers(const Vm& vm, const Program& program, const Document& document);

}  // namespace wcl::fuzz
