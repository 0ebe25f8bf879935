// WCL for C++20. Compile a document once, and run it many times, on any number of threads:
//
//   wcl::Vm vm({.root_dir = "config"});
//   wcl::Program program = vm.compile_file("config/main.wcl");
//   wcl::Document doc = vm.run(program, {{"replicas", 3}});
//   for (const wcl::Diagnostic& d : doc.diagnostics()) std::cerr << d;
//   if (!doc.has_errors()) port = doc["service"]["api"]["port"].as_int();
//
// A fault in a document is a diagnostic, never an exception. Only reading a value as what it is not throws,
// with TypeError. The library has no global state and installs no signal handler. Vm, Program and Document
// are cheap to copy, and moving one copies it, so none is ever empty.
#pragma once

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "wcl/data.h"
#include "wcl/diagnostic.h"
#include "wcl/file_system.h"
#include "wcl/function.h"
#include "wcl/options.h"
#include "wcl/value.h"

namespace wcl {

namespace detail {
struct Compiled;
struct Outcome;
struct Settings;
}  // namespace detail

// Of the library that is linked, such as "1.0.0".
WCL_API std::string_view version() noexcept;

// Anything but `Ok` comes with at least one error among the diagnostics.
enum class Status : std::uint8_t {
  Ok,
  Invalid,     // The document is at fault, or passed a limit, or was stopped.
  Unreadable,  // The entry file could not be read.
  NoSuchPath   // `RunOptions::select` is malformed, or names nothing.
};

// The names of phases may change between releases.
struct Timing {
  std::string_view phase;
  double seconds = 0;
  std::uint64_t bytes = 0;  // In use when it ended.
};

// A compiled document, with the options and host functions that its Vm had then. It never changes and may
// outlive the Vm. Copies share one program, and threads may run it together.
class WCL_API Program {
 public:
  Program(const Program&) = default;
  Program& operator=(const Program&) = default;

  // What is known before any run. A program with errors may still be run, which reports them again.
  Status status() const;
  bool has_errors() const { return status() != Status::Ok; }
  std::vector<Diagnostic> diagnostics() const;

 private:
  friend struct detail::Access;
  explicit Program(std::shared_ptr<const detail::Compiled> state) : state_(std::move(state)) {}

  std::shared_ptr<const detail::Compiled> state_;
};

// The result of a run or a query. It never changes, keeps alive all that it needs, and may outlive its Vm and
// Program. Copies share one result, and threads may read, query and write it together.
class WCL_API Document {
 public:
  Document(const Document&) = default;
  Document& operator=(const Document&) = default;

  Status status() const noexcept;
  bool has_errors() const noexcept { return status() != Status::Ok; }
  // The compile's and the run's, in source order, and at most 100.
  const std::vector<Diagnostic>& diagnostics() const noexcept;

  // The top level as a block, or the selected value, or a query's list. After an error it is missing, and a
  // TypeError from it quotes that error.
  Value root() const noexcept;
  // Short for the same on `root()`.
  Value operator[](std::string_view key) const noexcept { return root()[key]; }
  Value operator[](std::size_t index) const noexcept { return root()[index]; }
  Value::Iterator begin() const { return root().begin(); }
  Value::Iterator end() const { return root().end(); }
  template <typename T>
  T get() const {
    return root().get<T>();
  }
  template <typename T>
  std::optional<T> get_if() const {
    return root().get_if<T>();
  }

  // The top-level blocks, or those of one kind. None after an error.
  std::vector<Block> blocks(std::string_view kind = {}) const;

  // Runs a pipeline such as `service | .port > 1024 | .host`. The answer is a list, with diagnostics of its
  // own, and keeps this document alive. Only a whole document can be queried, not a selection or an answer.
  Document query(std::string_view pipeline) const;

  // Streams what `wcl eval` would print. If the document has errors, passes the output limit (E057) or holds
  // what the format cannot (E058), nothing is written and the reason is returned; a stream also gets its
  // failbit. An exception from the sink passes through.
  using Sink = std::function<void(std::string_view)>;
  std::optional<Diagnostic> write(const Sink& sink, const WriteOptions& options = {}) const;
  std::optional<Diagnostic> write(std::ostream& out, const WriteOptions& options = {}) const;
  std::optional<Diagnostic> write_json(std::ostream& out) const { return write(out, {Format::Json}); }
  std::optional<Diagnostic> write_yaml(std::ostream& out) const { return write(out, {Format::Yaml}); }
  std::optional<Diagnostic> write_toml(std::ostream& out) const { return write(out, {Format::Toml}); }

  // What to watch for a change, as resolved paths: the files that the compile and the run read, and the
  // folders in which a new file could change the result.
  std::vector<std::string> files_read() const;
  std::vector<std::string> folders_read() const;
  std::vector<Timing> timings() const;

 private:
  friend struct detail::Access;
  explicit Document(std::shared_ptr<const detail::Outcome> state) : state_(std::move(state)) {}

  std::shared_ptr<const detail::Outcome> state_;
};

// Options and host functions. Threads may call its const methods together, and so may a host function.
class WCL_API Vm {
 public:
  Vm();
  explicit Vm(const Options& options);
  Vm(const Vm&) = default;
  Vm& operator=(const Vm&) = default;

  // Gives programs that are compiled from now on a function, which replaces any of that name.
  //
  // Its parameters are any types that `Value::get` reads, or just `Arguments`; `optional` ones at the end may
  // be left out. It returns anything that makes a `Data`, or nothing. Wrong arguments are E050 at the call,
  // and an exception or a result that no document can hold is E056 there. Concurrent runs call it
  // concurrently, and neither the number nor the order of calls is promised. Limits cannot interrupt it.
  template <typename Callable>
  Vm& define(std::string_view name, Callable callable, FunctionInfo info = {}) {
    using Binding = detail::Binding<decltype(std::function(callable))>;
    if (info.signature.empty()) info.signature = Binding::signature();
    return add_function(std::string(name), Binding::bind(std::move(callable)), std::move(info));
  }

  // Reads, parses and compiles a file with all that it imports. A path that an expression computes is read at
  // each run instead.
  Program compile_file(const std::string& path, const std::stop_token& stop = {}) const;
  // The same for a text, which is copied. Diagnostics show `name`. If that names a file, imports are relative
  // to its folder, and otherwise to the root folder.
  Program compile(std::string_view text, const std::string& name = "<text>",
                  const std::stop_token& stop = {}) const;

  // Parses nothing again, and shares the program's constants. The variables are copied.
  Document run(const Program& program, const Variables& variables = {}, const RunOptions& options = {}) const;

  // Compile and run in one step.
  Document eval(std::string_view text, const Variables& variables = {},
                const RunOptions& options = {}) const {
    return run(compile(text, "<text>", options.stop), variables, options);
  }
  Document eval_file(const std::string& path, const Variables& variables = {},
                     const RunOptions& options = {}) const {
    return run(compile_file(path, options.stop), variables, options);
  }

 private:
  friend struct detail::Access;

  Vm& add_function(std::string name, detail::HostCall call, FunctionInfo info);

  std::shared_ptr<const detail::Settings> state_;
};

}  // namespace wcl
