// The caller's C functions, as the host functions and the file system of the C++ API.
#pragma once

#include <cstdint>
#include <memory>

#include "wcl.h"
#include "wcl/vm.h"

namespace wcl::detail {

// The caller's context, which is released when the last copy goes.
using Context = std::shared_ptr<void>;

// If this throws, the context has been released.
Context share_context(void* context, WclRelease release);

// `max_output` bounds the arguments when they are packed.
HostCall adapt_function(WclFunction function, Context context, std::uint64_t max_output);

struct FileFunctions {
  WclFileFunction read;
  WclFileFunction list;
  WclFileFunction resolve;
};

std::shared_ptr<const FileSystem> adapt_file_system(FileFunctions functions, Context context);

}  // namespace wcl::detail
