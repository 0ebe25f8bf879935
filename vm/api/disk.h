// What `DiskFileSystem` shares with the command line's own file systems.
#pragma once

#include "runtime/platform/file_bytes.h"
#include "wcl/file_system.h"

namespace wcl::detail {

// The same bytes, as the public type.
FileContent to_content(core::FileBytes read);

}  // namespace wcl::detail
