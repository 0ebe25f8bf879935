// wcl._native: the handles of the C API as Python objects. The package wraps them, and checks their
// arguments.
#include <nanobind/nanobind.h>

#include <cstddef>
#include <string_view>

#include "calls.h"
#include "values.h"

namespace wcl::python {
namespace {

struct Vm {
  Owned<WclVm, wcl_vm_free> handle{checked(wcl_vm_new())};
};

struct Program {
  Owned<WclProgram, wcl_program_free> handle;
};

struct Document {
  Owned<WclDocument, wcl_document_free> handle;
};

// Gives the handle that `make` makes without the GIL.
template <typename Owner, typename Make>
Owner made_by_engine(Canceller* canceller, const Make& make) {
  Owner owner;
  call_engine(canceller, [&](const WclCanceller* current) { owner.reset(make(current)); });
  checked(owner.get());
  return owner;
}

template <typename Make>
Output output_of(const Make& make) {
  return made_by_engine<Output>(nullptr, [&](const WclCanceller*) { return make(); });
}

// With no text, `name` is the path of a file.
Program compile(const Vm& vm, nb::handle text, const nb::bytes& name, Canceller* canceller) {
  const nb::bytes source = text.is_none() ? nb::bytes("") : nb::cast<nb::bytes>(text);
  const char* bytes = text.is_none() ? nullptr : source.c_str();
  const std::size_t size = source.size();
  const char* path = name.c_str();
  return {made_by_engine<decltype(Program::handle)>(canceller, [&](const WclCanceller* current) {
    return bytes ? wcl_vm_compile(vm.handle.get(), bytes, size, path, current)
                 : wcl_vm_compile_file(vm.handle.get(), path, current);
  })};
}

Document run(const Program& program, const nb::dict& variables, const char* select, Canceller* canceller) {
  const Owned<WclRunOptions, wcl_run_options_free> options(checked(wcl_run_options_new()));
  checked(wcl_run_options_set_select(options.get(), select));
  for (const auto [name, value] : variables) {
    const char* text = nb::cast<const char*>(name);
    checked(wcl_run_options_set_variable(options.get(), text, to_data(value).release()));
  }
  return {made_by_engine<decltype(Document::handle)>(canceller, [&](const WclCanceller* current) {
    wcl_run_options_set_canceller(options.get(), current);
    return wcl_program_run(program.handle.get(), options.get());
  })};
}

void bind_vm(nb::module_& module) {
  nb::class_<Canceller>(module, "Canceller", "Ends each compile and run that is given it, from any thread.")
      .def(nb::init<>())
      .def("cancel", &Canceller::cancel)
      .def_ro("cancelled", &Canceller::is_cancelled);

  nb::class_<Vm>(module, "Vm")
      .def(nb::init<>())
      .def("set_option",
           [](Vm& vm, const char* name, nb::handle value) {
             checked(wcl_vm_set_option(vm.handle.get(), name, to_data(value).release()));
           })
      // The reference is borrowed. The wrappers hold the real one, where the collector can see it.
      .def("define",
           [](Vm& vm, const char* name, nb::handle function) {
             checked(wcl_vm_define(vm.handle.get(), name, nullptr, nullptr, call_python, function.ptr(),
                                   nullptr));
           })
      .def("compile", compile, nb::arg().none(), nb::arg(), nb::arg().none());

  nb::class_<Program>(module, "Program")
      .def("is_unreadable",
           [](const Program& self) { return wcl_program_status(self.handle.get()) == WCL_UNREADABLE; })
      .def("diagnostics",
           [](const Program& self) { return to_diagnostics(wcl_program_diagnostics(self.handle.get())); })
      .def("run", run, nb::arg(), nb::arg(), nb::arg().none());
}

void bind_document(nb::module_& module) {
  nb::class_<Document>(module, "Document")
      .def("diagnostics",
           [](const Document& self) { return to_diagnostics(wcl_document_diagnostics(self.handle.get())); })
      .def("values",
           [](const Document& self) {
             return unpack(output_of([&] { return wcl_document_pack(self.handle.get()); }));
           })
      .def(
          "blocks",
          [](const Document& self, nb::handle kind) {
            const char* name = kind.is_none() ? nullptr : nb::cast<const char*>(kind);
            return unpack(output_of([&] { return wcl_document_pack_blocks(self.handle.get(), name); }));
          },
          nb::arg().none())
      .def("query",
           [](const Document& self, const char* pipeline) {
             return unpack(output_of([&] { return wcl_document_pack_query(self.handle.get(), pipeline); }));
           })
      .def("write",
           [](const Document& self, const char* format, bool redact) {
             return to_text(output_of([&] {
               return wcl_document_write(self.handle.get(), format, redact ? WCL_WRITE_REDACT : 0);
             }));
           })
      .def("files_read",
           [](const Document& self) { return to_text(Output(wcl_document_files_read(self.handle.get()))); })
      .def("folders_read", [](const Document& self) {
        return to_text(Output(wcl_document_folders_read(self.handle.get())));
      });
}

void bind(nb::module_& module) {
  // A daemon thread may still hold a document when the interpreter exits.
  nb::set_leak_warnings(false);
  set_main_thread(
      nb::cast<unsigned long>(nb::module_::import_("threading").attr("main_thread")().attr("ident")));
  bind_vm(module);
  bind_document(module);
  module.def("version", wcl_version);
  module.def("list_libraries", [] { return to_text(Output(wcl_list_libraries())); });
  module.def("format_source", [](const nb::bytes& text, const nb::bytes& name) {
    const std::string_view source(text.c_str(), text.size());
    const char* shown = name.c_str();
    return to_text(output_of([&] { return wcl_format_source(source.data(), source.size(), shown); }));
  });
}

}  // namespace
}  // namespace wcl::python

NB_MODULE(_native, module) { wcl::python::bind(module); }
