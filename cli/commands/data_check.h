// `validate --as`: data files against a schema.
#pragma once

#include <string>

#include "cli/evaluator.h"

namespace wcl::cli {

// Checks each document of a JSON, YAML or TOML file as `conform` does, and reports each fault at its place in
// the file. `schemas` has no errors, and declares the schema of that name. Throws a `Failure` for a file that
// cannot be read or is none of those.
Exit check_data(const std::string& operand, const Document& schemas, const std::string& name,
                Evaluator& evaluator);

}  // namespace wcl::cli
