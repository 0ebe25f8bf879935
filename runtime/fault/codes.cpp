#include "runtime/fault/codes.h"

namespace wcl::core {

std::span<const CodeInfo> all_codes() {
#define WCL_ROW(code, cause, remedy) {#code, cause, remedy},
  static constexpr CodeInfo kCodes[] = {WCL_CODES(WCL_ROW)};
#undef WCL_ROW
  return kCodes;
}

}  // namespace wcl::core
