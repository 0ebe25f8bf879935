// The reader of TOML.
#include "tests/fuzz/data_checks.h"

namespace wcl::core {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  return check_data(text, {DataFormat::Toml});
}

}  // namespace wcl::core
