// Any text is a pipeline or a path with an answer, or a diagnostic.
#include "tests/fuzz/support.h"

namespace wcl::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const wcl::Vm vm(small_options(split_files(R"(
    decorator_schema "tier" { target = [block], level: int }
    let limit = 100
    @tier(1) service api { port = 80, tags = ["a", "b"], tls { port = 443 }, key = "k" @sensitive }
    service web-2 { port = 8.5, peer = ref(api).port, mode = :fast, probe { } probe { path = null } }
    for i in range(0, 3) { worker { port = i + limit } }
    table hosts {
      name: string
      cores: int
      | "a" | 2 |
      | "b" | 4 |
    })")));
  static const wcl::Program program = compile_verified(vm);
  const wcl::Document document = vm.run(program);
  require(!document.has_errors(), "the queried document is sound");
  check_document(document.query(text_of(data, size)));
  check_document(vm.run(program, {}, {.select = std::string(text_of(data, size))}));
  return 0;
}

}  // namespace wcl::fuzz
