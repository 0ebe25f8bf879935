// Any text is refused as a variable, or gives JSON that reads back as itself.
#include "tests/fuzz/support.h"

namespace wcl::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const wcl::Vm vm(small_options(split_files("x = given")));
  static const wcl::Program program = compile_verified(vm);
  const auto run = [](std::string_view json) {
    return vm.run(program, {{"given", wcl::Data::json(std::string(json))}});
  };
  const wcl::Document document = run(text_of(data, size));
  const auto first = check_document(document);
  if (!first || first->empty()) return 0;
  const auto again = check_document(run(document["x"].to_json()));
  require(again.value_or(*first) == *first, "JSON reads back as itself", *first);
  return 0;
}

}  // namespace wcl::fuzz
