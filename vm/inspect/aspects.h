// The views of `inspect` that take a run.
#pragma once

#include "vm/inspect/block_info.h"
#include "vm/inspect/describer.h"
#include "vm/inspect/probe.h"
#include "vm/inspect/transcript.h"

namespace wcl::core {

// Writes the view to `out`, and ends it with an empty line.
void list_aspect(Aspect aspect, const Probe& probe, Describer& describer, Transcript& out);

}  // namespace wcl::core
