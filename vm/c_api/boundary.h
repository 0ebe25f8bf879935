// What the functions of <wcl.h> share: the handles that more than one file needs, and the rule that no
// exception crosses into C. Each function that can fail does its work within `attempt`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "wcl.h"
#include "wcl/vm.h"

struct WclDocument {
  wcl::Document document;
};

// It has bytes or errors, never both.
struct WclOutput {
  std::string bytes;
  std::vector<wcl::Diagnostic> errors{};
};

namespace wcl::detail {

// This thread's reason, which is empty if its latest attempt succeeded.
const char* last_error() noexcept;
void clear_last_error() noexcept;
// Makes the exception that is being handled this thread's reason.
void remember_exception() noexcept;

// Gives null or false for any exception, and sets or clears the thread's last error.
template <typename Work>
auto attempt(const Work& work) noexcept -> decltype(work()) {
  try {
    const auto result = work();
    clear_last_error();
    return result;
  } catch (...) {
    remember_exception();
    return {};
  }
}

// Stands for the failure that gave the caller a null handle, whose reason is kept.
struct NullHandle {
  const char* name;
};

template <typename Handle>
Handle& handle(Handle* pointer, const char* name) {
  if (!pointer) throw NullHandle{name};
  return *pointer;
}

[[noreturn]] void refuse_null(std::string_view name);

// For a pointer that the caller made, and so no earlier failure explains.
template <typename Pointer>
Pointer required(Pointer pointer, std::string_view name) {
  if (!pointer) refuse_null(name);
  return pointer;
}

// Some languages have only a null pointer for what is empty.
inline std::string_view sized(const char* data, std::size_t size, std::string_view name) {
  return size == 0 ? std::string_view("") : std::string_view(required(data, name), size);
}

// Data that the caller has handed over. A function owns it before anything can fail, so that it is freed.
using OwnedData = std::unique_ptr<WclData, decltype(&wcl_data_free)>;
inline OwnedData own(WclData* data) { return {data, wcl_data_free}; }
// Throws for null.
Data take(OwnedData data);

WclValue to_c(const Value& value) noexcept;
Value from_c(const WclValue& value) noexcept;

// The opaque types of diagnostics are other names for those of the C++ API.
inline const WclDiagnostics* to_c(const std::vector<Diagnostic>& list) noexcept {
  return reinterpret_cast<const WclDiagnostics*>(&list);
}
inline std::span<const Diagnostic> from_c(const WclDiagnostics* list) noexcept {
  if (!list) return {};
  return *reinterpret_cast<const std::vector<Diagnostic>*>(list);
}

WclStatus to_c(Status status) noexcept;

// An output that holds the errors of a faulty document.
WclOutput* errors_of(const Document& document);

}  // namespace wcl::detail
