// Tuning of the C library's allocator. With any other library than glibc, these functions do nothing.
#pragma once

namespace wcl::cli {

// Suits a process that evaluates once and ends: large blocks go back to the system as soon as they are freed.
void tune_allocator_for_one_run();
// Suits a process that frees and takes again some megabytes for each request: freed memory is kept, since
// fresh pages would cost more than the work that is done in them.
void tune_allocator_for_serving();
// Gives the system the free pages between blocks that are in use, if there may be enough to be worth it.
void return_freed_memory();

}  // namespace wcl::cli
