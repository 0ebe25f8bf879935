// WclVm, WclProgram and what steers a run: from options to a document.
#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>

#include "vm/api/access.h"
#include "vm/c_api/boundary.h"
#include "vm/c_api/callbacks.h"
#include "vm/c_api/options.h"

// A `wcl::Vm` takes all its options at once, so this gathers them, and makes one when it is first needed.
struct WclVm {
  struct Function {
    WclFunction function;
    wcl::detail::Context context;
    wcl::FunctionInfo info;
  };

  wcl::Vm current() const {
    const std::scoped_lock lock(mutex);
    if (made) return *made;
    wcl::Vm vm(options);
    for (const auto& [name, host] : functions) {
      vm.define(name, wcl::detail::adapt_function(host.function, host.context, options.limits.max_output),
                host.info);
    }
    return made.emplace(vm);
  }

  template <typename Change>
  bool change(const Change& change) {
    const std::scoped_lock lock(mutex);
    change(*this);
    made.reset();
    return true;
  }

  mutable std::mutex mutex;
  wcl::Options options;
  std::map<std::string, Function> functions;
  mutable std::optional<wcl::Vm> made;
};

struct WclProgram {
  explicit WclProgram(const wcl::Program& compiled)
      : program(compiled), status(compiled.status()), diagnostics(compiled.diagnostics()) {}

  wcl::Program program;
  wcl::Status status;
  std::vector<wcl::Diagnostic> diagnostics;
};

struct WclCanceller {
  // Shared with the run options that name it, which may outlive it.
  std::shared_ptr<std::atomic<bool>> flag = std::make_shared<std::atomic<bool>>(false);
};

struct WclRunOptions {
  wcl::Variables variables;
  std::map<std::string, std::size_t> positions;  // Of each name in `variables`.
  wcl::RunOptions run;
  std::shared_ptr<const std::atomic<bool>> cancelled;
};

namespace wcl::detail {
namespace {

WclProgram* compile(const WclVm* vm, const core::Entry& entry, const WclCanceller* canceller) {
  const std::atomic<bool>* cancelled = canceller ? canceller->flag.get() : nullptr;
  return new WclProgram(Access::compile(handle(vm, "vm").current(), entry, cancelled));
}

WclOutput* list_code(Vm vm, const core::Entry& entry, std::string_view form) {
  if (form != "ir" && form != "bytecode") throw std::invalid_argument(R"(the form is "ir" or "bytecode")");
  Settings settings = Access::settings(vm);
  settings.compile.keep_ir = true;
  Access::configure(vm, std::move(settings));
  const Program program = Access::compile(vm, entry);
  if (program.has_errors()) {
    std::vector<Diagnostic> errors = program.diagnostics();
    std::erase_if(errors, [](const Diagnostic& one) { return one.severity != Severity::Error; });
    return new WclOutput{"", std::move(errors)};
  }
  const core::Image& image = *Access::compiled(program)->image;
  return new WclOutput{form == "ir" ? core::list_ir(image) : core::list_bytecode(image)};
}

}  // namespace

extern "C" {

WCL_API WclVm* wcl_vm_new() {
  return attempt([] { return new WclVm; });
}

WCL_API void wcl_vm_free(WclVm* vm) { delete vm; }

WCL_API bool wcl_vm_set_option(WclVm* vm, const char* name, WclData* value) {
  OwnedData owned = own(value);
  return attempt([&] {
    return handle(vm, "vm").change(
        [&](WclVm& self) { set_option(self.options, required(name, "name"), take(std::move(owned))); });
  });
}

WCL_API bool wcl_vm_define(WclVm* vm, const char* name, const char* signature, const char* doc,
                           WclFunction function, void* context, WclRelease release) {
  return attempt([&] {
    const Context shared = share_context(context, release);
    const WclVm::Function host{
        required(function, "function"), shared, {signature ? signature : "", doc ? doc : ""}};
    return handle(vm, "vm").change([&](WclVm& self) { self.functions[required(name, "name")] = host; });
  });
}

WCL_API bool wcl_vm_set_file_system(WclVm* vm, WclFileFunction read, WclFileFunction list,
                                    WclFileFunction resolve, void* context, WclRelease release) {
  return attempt([&] {
    const Context shared = share_context(context, release);
    const FileFunctions functions{required(read, "read"), required(list, "list"),
                                  required(resolve, "resolve")};
    return handle(vm, "vm").change(
        [&](WclVm& self) { self.options.file_system = adapt_file_system(functions, shared); });
  });
}

WCL_API WclCanceller* wcl_canceller_new() {
  return attempt([] { return new WclCanceller; });
}

WCL_API void wcl_canceller_cancel(WclCanceller* canceller) {
  if (canceller) canceller->flag->store(true, std::memory_order_relaxed);
}

WCL_API void wcl_canceller_free(WclCanceller* canceller) { delete canceller; }

WCL_API WclProgram* wcl_vm_compile_file(const WclVm* vm, const char* path, const WclCanceller* canceller) {
  return attempt([&] { return compile(vm, {required(path, "path"), std::nullopt}, canceller); });
}

WCL_API WclProgram* wcl_vm_compile(const WclVm* vm, const char* text, size_t size, const char* name,
                                   const WclCanceller* canceller) {
  return attempt([&] {
    const core::FileBytes source{sized(text, size, "text"), nullptr, false};
    return compile(vm, {name ? name : "<text>", source}, canceller);
  });
}

WCL_API WclOutput* wcl_vm_list_code(const WclVm* vm, const char* text, size_t size, const char* name,
                                    const char* form) {
  return attempt([&] {
    const core::FileBytes source{sized(text, size, "text"), nullptr, false};
    return list_code(handle(vm, "vm").current(), {name ? name : "<text>", source}, required(form, "form"));
  });
}

WCL_API WclStatus wcl_program_status(const WclProgram* program) {
  return program ? to_c(program->status) : WCL_INVALID;
}

WCL_API const WclDiagnostics* wcl_program_diagnostics(const WclProgram* program) {
  return program ? to_c(program->diagnostics) : nullptr;
}

WCL_API void wcl_program_free(WclProgram* program) { delete program; }

WCL_API WclRunOptions* wcl_run_options_new() {
  return attempt([] { return new WclRunOptions; });
}

WCL_API bool wcl_run_options_set_variable(WclRunOptions* options, const char* name, WclData* value) {
  OwnedData owned = own(value);
  return attempt([&] {
    Variables& variables = handle(options, "options").variables;
    Variable variable{required(name, "name"), take(std::move(owned))};
    if (const auto known = options->positions.find(variable.name); known != options->positions.end()) {
      variables[known->second] = std::move(variable);
    } else {
      variables.push_back(std::move(variable));
      options->positions.emplace(name, variables.size() - 1);
    }
    return true;
  });
}

WCL_API bool wcl_run_options_set_select(WclRunOptions* options, const char* path) {
  return attempt([&] {
    handle(options, "options").run.select = required(path, "path");
    return true;
  });
}

WCL_API bool wcl_run_options_set_canceller(WclRunOptions* options, const WclCanceller* canceller) {
  return attempt([&] {
    handle(options, "options").cancelled = canceller ? canceller->flag : nullptr;
    return true;
  });
}

WCL_API void wcl_run_options_free(WclRunOptions* options) { delete options; }

WCL_API WclDocument* wcl_program_run(const WclProgram* program, const WclRunOptions* options) {
  return attempt([&] {
    const WclRunOptions none{};
    const WclRunOptions& given = options ? *options : none;
    return new WclDocument{
        Access::run(handle(program, "program").program, given.variables, given.run, given.cancelled.get())};
  });
}

}  // extern "C"
}  // namespace wcl::detail
