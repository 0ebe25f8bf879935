#pragma once

#include <string>
#include <string_view>

#include "wcl/vm.h"

namespace wcl::test {

// The document as compact JSON with no line end; or, if it has errors, their codes, such as "E040 E051".
inline std::string outcome(const Document& document) {
  if (!document.has_errors()) return document.root().to_json();
  std::string codes;
  for (const Diagnostic& diagnostic : document.diagnostics()) {
    if (diagnostic.severity == Severity::Error) codes += (codes.empty() ? "" : " ") + diagnostic.code;
  }
  return codes;
}

inline std::string evaluate(std::string_view text, const Variables& variables = {},
                            const Options& options = {}) {
  return outcome(Vm(options).eval(text, variables));
}

}  // namespace wcl::test
