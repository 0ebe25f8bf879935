// The writer of each format. They check no limit: the value has been through `measure_output`.
#pragma once

#include "runtime/formats/output.h"

namespace wcl::core {

void write_json(Value value, const OutputOptions& options, const Sink& sink);
void write_yaml(Value value, const OutputOptions& options, const Sink& sink);
// Throws E058 when it meets what TOML cannot hold.
void write_toml(Value value, const OutputOptions& options, const Sink& sink);

}  // namespace wcl::core
