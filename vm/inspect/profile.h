// What `--profile` prints: the source lines in which a run spent the most time.
#pragma once

#include <string>

#include "frontend/sema/image.h"

namespace wcl::core {

class Profiler;

// The profiler has measured a run, and the code that it saw is still there. No sensitive value is shown.
std::string list_profile(const Profiler& profiler, const Image& image, const Secrets& secrets,
                         double run_seconds);

}  // namespace wcl::core
