// The clock that timeouts and timings read.
#pragma once

namespace wcl::core {

// Seconds since some moment in the past, on a clock that never goes back.
double monotonic_seconds();

}  // namespace wcl::core
