// The reader of YAML, in each version.
#include "tests/fuzz/data_checks.h"

namespace wcl::core {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  return check_data(text, {DataFormat::Yaml, static_cast<YamlVersion>(size % 3), size % 4 != 0});
}

}  // namespace wcl::core
