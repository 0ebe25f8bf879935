// The writer of each format. They check no limit: the value has been through `measure_output`.
#pragma once

#include "runtime/formats/output.h"

namespace wcl::core {

// In the format that the options name, which takes a value of this type.
void write_unmeasured(Value value, const OutputOptions& options, const Sink& sink);

void write_json(Value value, const OutputOptions& options, const Sink& sink);
void write_yaml(Value value, const OutputOptions& options, const Sink& sink);
// These two take a sequence.
void write_yaml_stream(Value documents, const OutputOptions& options, const Sink& sink);
void write_csv(Value rows, const OutputOptions& options, const Sink& sink);
// With the header and the empty ones.
std::uint64_t count_csv_cells(Value rows);
// Throws E058 when it meets what TOML cannot hold.
void write_toml(Value value, const OutputOptions& options, const Sink& sink);

}  // namespace wcl::core
