// Any text compiles to sound bytecode, or to diagnostics.
#include "tests/fuzz/support.h"

namespace wcl::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  compile_verified(wcl::Vm(small_options(split_files(text_of(data, size)))));
  return 0;
}

}  // namespace wcl::fuzz
