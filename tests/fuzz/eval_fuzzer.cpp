// A document has the same outcome with the optimisations on and off, in a second run, and however it is read.
#include "tests/fuzz/questions.h"
#include "tests/fuzz/support.h"

namespace wcl::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  wcl::Options options = small_options(split_files(text_of(data, size)));
  const wcl::Vm vm(options);
  const wcl::Program program = compile_verified(vm);
  const auto first = check_document(vm.run(program));
  if (!first) return 0;
  const auto repeats = [&](const wcl::Document& document) {
    const auto again = check_document(document);
    require(again.value_or(*first) == *first, "the outcome is the same", *first + "\n" + again.value_or(""));
    return again.has_value();
  };
  repeats(vm.run(program));

  options.optimize = false;
  const wcl::Program plain = compile_verified(wcl::Vm(options));
  if (const wcl::Document document = vm.run(plain); repeats(document) && !document.has_errors())
    check_answers(vm, plain, document);
  return 0;
}

}  // namespace wcl::fuzz
