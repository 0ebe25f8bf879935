#pragma once

namespace wcl::core {

// Thrown by a helper thread that meets something which only the run's first thread may do. That thread then
// does the helper's piece of work itself, in order. It is no fault, and is never reported.
struct HandBack {};

}  // namespace wcl::core
