// A document has the same outcome with the optimisations on and off, and in a second run.
#include "tests/fuzz/support.h"

namespace wcl::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  wcl::Options options = small_options(split_files(text_of(data, size)));
  const wcl::Vm vm(options);
  const wcl::Program program = compile_verified(vm);
  const auto first = check_document(vm.run(program));
  if (!first) return 0;

  options.optimize = false;
  for (const wcl::Program& other : {program, compile_verified(wcl::Vm(options))}) {
    const auto again = check_document(vm.run(other));
    require(again.value_or(*first) == *first, "the outcome is the same", *first + "\n" + again.value_or(""));
  }
  return 0;
}

}  // namespace wcl::fuzz
