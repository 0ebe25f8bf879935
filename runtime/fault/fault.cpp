#include "runtime/fault/fault.h"

// The one place that holds fmt's own code, so that other files need only its light header and the
// program loads no library for it.
#include <fmt/format-inl.h>

namespace fmt::detail {
template auto dragonbox::to_decimal(float) noexcept -> dragonbox::decimal_fp<float>;
template auto dragonbox::to_decimal(double) noexcept -> dragonbox::decimal_fp<double>;
template locale_ref::locale_ref(const std::locale&);
template auto locale_ref::get<std::locale>() const -> std::locale;
template auto thousands_sep_impl(locale_ref) -> thousands_sep_result<char>;
template auto decimal_point_impl(locale_ref) -> char;
template void buffer<char>::append(const char*, const char*);
template void vformat_to(buffer<char>&, string_view, basic_format_args<FMT_BUFFER_CONTEXT(char)>, locale_ref);
}  // namespace fmt::detail

namespace wcl::core {

void throw_fault(Code code, fmt::string_view format, fmt::format_args arguments) {
  throw Fault{code, fmt::vformat(format, arguments)};
}

}  // namespace wcl::core
