// What `inspect --ast` prints.
#pragma once

#include <span>
#include <string>

#include "runtime/formats/output.h"
#include "runtime/source/source.h"

namespace wcl::cli {

// The constructs of a file that has no syntax error, as a tree whose leaves are the tokens. An expression
// also shows how its operators group. Sensitive values are masked; `sensitive_names` are fields that other
// files mark.
void list_syntax(const core::SourceFile& file, std::span<const std::string> sensitive_names,
                 core::Budget& budget, const core::Sink& sink);

}  // namespace wcl::cli
