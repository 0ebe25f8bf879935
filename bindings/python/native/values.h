// Values between Python and the C API. Each function needs the GIL, and throws a Python exception.
#pragma once

#include <nanobind/nanobind.h>
#include <wcl.h>

#include <memory>

namespace wcl::python {

namespace nb = nanobind;

template <auto kFree>
struct Free {
  void operator()(auto* handle) const { kFree(handle); }
};

// Owns a handle of the C API.
template <typename Handle, auto kFree>
using Owned = std::unique_ptr<Handle, Free<kFree>>;

using Data = Owned<WclData, wcl_data_free>;
using Output = Owned<WclOutput, wcl_output_free>;

// Raises ValueError with the library's reason if a call gave null or false.
template <typename Result>
Result checked(Result result) {
  if (!result) throw nb::value_error(wcl_last_error());
  return result;
}

Data to_data(nb::handle value);

// These raise `wcl.Error` for an output that holds diagnostics.
nb::object unpack(const Output& output);
nb::object to_text(const Output& output);

// A list of `wcl.Diagnostic`.
nb::object to_diagnostics(const WclDiagnostics* list);

}  // namespace wcl::python
