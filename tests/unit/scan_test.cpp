#include "runtime/platform/scan.h"

#include <catch2/catch.hpp>
#include <random>
#include <string>

namespace core = wcl::core;

TEST_CASE("the vector scanners stop where the portable ones do") {
  constexpr std::size_t kPadding = 32;
  std::mt19937 random(1);
  for (const char filler : {' ', 'a', 'Z', '7', '_'}) {
    for (int stopper = 0; stopper < 256; ++stopper) {
      std::string text(random() % 50, filler);
      text += static_cast<char>(stopper);
      text.append(random() % 20, filler);
      text.append(kPadding, '\0');
      const char* at = text.data();
      CAPTURE(filler, stopper);
      REQUIRE(core::skip_word(at) - at == core::portable::skip_word(at) - at);
      REQUIRE(core::skip_spaces(at) - at == core::portable::skip_spaces(at) - at);
      REQUIRE(core::find_any<'"', '\n'>(at) - at == core::portable::find_any<'"', '\n'>(at) - at);
    }
  }
}
