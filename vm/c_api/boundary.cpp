#include "vm/c_api/boundary.h"

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "vm/api/access.h"

namespace wcl::detail {
namespace {

// A plain array, so that reporting a lack of memory needs none, and a thread has nothing to destroy.
thread_local char reason[1024];

void remember(std::string_view message) noexcept {
  std::size_t size = std::min(message.size(), sizeof reason - 1);
  while (size < message.size() && (message[size] & 0xC0) == 0x80) --size;
  reason[message.copy(reason, size)] = '\0';
}

}  // namespace

const char* last_error() noexcept { return reason; }

void clear_last_error() noexcept { reason[0] = '\0'; }

void remember_exception() noexcept {
  try {
    try {
      throw;
    } catch (const NullHandle& null) {
      if (reason[0] == '\0') remember(fmt::format("`{}` is NULL", null.name));
    } catch (const core::Fault& fault) {
      remember(core::scrub(fault.message, {}));
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      remember(core::scrub(error.what(), {}));
    }
  } catch (const std::bad_alloc&) {
    remember("the system is out of memory");
  }
}

void refuse_null(std::string_view name) { throw std::invalid_argument(fmt::format("`{}` is NULL", name)); }

WclStatus to_c(Status status) noexcept {
  switch (status) {
    case Status::Ok: return WCL_OK;
    case Status::Invalid: break;
    case Status::Unreadable: return WCL_UNREADABLE;
    case Status::NoSuchPath: return WCL_NO_SUCH_PATH;
  }
  return WCL_INVALID;
}

WclOutput* errors_of(const Document& document) {
  std::vector<Diagnostic> errors;
  std::ranges::copy_if(document.diagnostics(), std::back_inserter(errors),
                       [](const Diagnostic& diagnostic) { return diagnostic.severity == Severity::Error; });
  return new WclOutput{"", std::move(errors)};
}

// Here and in the other files, C linkage makes these the functions that <wcl.h> declares.
extern "C" {

// The view is of a literal, so a zero byte follows it.
WCL_API const char* wcl_version() { return version().data(); }

WCL_API const char* wcl_last_error() { return reason; }

}  // extern "C"
}  // namespace wcl::detail
