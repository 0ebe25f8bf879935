// Any bytes are a table or a diagnostic, under each option and under a schema.
#include <fmt/core.h>

#include "tests/fuzz/support.h"

namespace wcl::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto files = std::make_shared<wcl::MemoryFileSystem>();
  files->add("t.csv", std::string(text_of(data, size)));
  const wcl::Vm vm(small_options(files));
  const char* schema =
      "@open schema \"row\" {\n name: string @optional\n a: int @default(1)\n b: float @optional\n"
      " c: bool @optional\n}\n";
  for (const char* options : {"", R"(, "\t", headers = false)", R"(, skip = 1, decimal = ",")",
                              R"(, encoding = "windows-1252", columns = ["a", "b", "c"])"}) {
    for (const char* table : {"table t", "table t : row"}) {
      check_document(vm.eval(fmt::format("{}{} = import_table(\"t.csv\"{})", schema, table, options)));
    }
  }
  return 0;
}

}  // namespace wcl::fuzz
