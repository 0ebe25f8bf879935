// What stands behind the public classes, for their implementation and for the command line.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "runtime/fault/fault.h"
#include "runtime/formats/output.h"
#include "vm/engine.h"
#include "wcl/vm.h"

namespace wcl::detail {

// Where a family of values starts. A `Value` records only the numbers of the steps from here, and its path is
// spelled by taking them again.
struct Origin {
  core::Value root{};
  std::string_view label{};                      // The root's own path.
  std::string_view failure{};                    // If not empty, why there is no root.
  const core::Evaluation* evaluation = nullptr;  // Null unless the root belongs to a finished one.
  std::uint64_t max_output = UINT64_MAX;
  bool is_arguments = false;  // The root lists the arguments of a host function.
};

struct Settings {
  core::CompileOptions compile;
  std::shared_ptr<const std::vector<core::HostFunction>> functions;
};

struct Compiled {
  std::shared_ptr<const Settings> settings;
  std::shared_ptr<const core::Image> image;  // Null if the compiler itself ran out of memory.
};

inline core::Fault out_of_memory() { return {core::Code::E057, "the system is out of memory"}; }

struct Outcome {
  std::shared_ptr<const Compiled> program;
  std::shared_ptr<const Outcome> queried;  // Outlives `evaluation`, which reads from it.
  std::unique_ptr<const core::Evaluation> evaluation;
  std::vector<Diagnostic> diagnostics;
  Status status = Status::Ok;
  std::string label;  // Empty for a whole document.
  Origin origin;

  // Takes over the diagnostics and the result of `evaluation`.
  void conclude();
  // Replaces the result by an error that has no place.
  void refuse(Status reason, const core::Fault& fault);
  const Diagnostic& first_error() const;

  // Keeps the engine's own exceptions from the caller.
  template <typename Work>
  void guard(const Work& work) {
    try {
      work();
    } catch (const core::Fault& fault) {
      refuse(Status::Invalid, fault);
    } catch (const std::bad_alloc&) {
      refuse(Status::Invalid, out_of_memory());
    }
  }
};

// What the C API and the command line can ask of a run, beyond the public options. See `core::RunOptions`.
struct RunExtras {
  const std::atomic<bool>* cancelled = nullptr;  // Instead of the stop token.
  std::optional<std::string_view> expression{};
  bool profiles = false;
};

struct Access {
  static const Settings& settings(const Vm& vm) { return *vm.state_; }
  static const std::shared_ptr<const Compiled>& compiled(const Program& program) { return program.state_; }
  static const Outcome& outcome(const Document& document) { return *document.state_; }
  static Document document(std::shared_ptr<const Outcome> state) { return Document(std::move(state)); }
  // For options that the public API does not have.
  static void configure(Vm& vm, Settings settings) {
    vm.state_ = std::make_shared<const Settings>(std::move(settings));
  }
  static Program compile(const Vm& vm, const core::Entry& entry, const std::stop_token& stop = {});
  // A flag that is not null takes the place of any token. Unlike a token, it can be raised by a signal
  // handler.
  static Program compile(const Vm& vm, const core::Entry& entry, const std::atomic<bool>* cancelled);
  static Document run(const Program& program, const Variables& variables, const RunOptions& options,
                      const std::atomic<bool>* cancelled);
  // For variables that are already values of the engine.
  static Document run(const Program& program, std::span<const core::Variable> variables,
                      const RunOptions& options, const RunExtras& extras = {});

  // The origin outlives the view.
  static Value view(const Origin& origin);
  // A value that belongs to `owner` but is none of its entries, so that its path ends there.
  static Value view_within(const Value& owner, core::Value value);
  static void assign(Value& view, core::Value value);
  static core::Value raw(const Value& value);
  // What `parent` gives for an index, or else a key, that it lacks.
  static Value absent(const Value& parent, std::string_view key, std::optional<std::size_t> index);
  // Takes the value's recorded steps again, spelling them, and gives the last value that they reach.
  static Value retrace(const Value& value, std::string& path);

  // Throws a `Fault` for what a document cannot hold.
  static core::Value make(core::Heap& heap, const Data& data, std::uint32_t depth = 0);
};

Diagnostic publish(const core::Diagnostic& diagnostic);
// A fault that has no place.
Diagnostic publish(const core::Fault& fault);
// A fault that was met while reading the file, with its line and column if it has a place there.
Diagnostic publish(const core::Fault& fault, const core::SourceFile& file);

core::HostFunction make_host_function(std::string name, HostCall call, FunctionInfo info,
                                      std::uint64_t max_output);

std::shared_ptr<const core::Files> adapt(std::shared_ptr<const FileSystem> file_system);

core::Format to_core(Format format);
core::Limits to_core(const Limits& limits);

// With no line end. Throws E057 past `max_output`.
std::string compact_json(core::Value value, std::uint64_t max_output = UINT64_MAX);
// `text` is UTF-8.
inline std::string quote_json(std::string_view text) { return compact_json(core::Value::string(text)); }

// The value in a format, ending in a line end. Throws a `Fault` before the first byte, or what the sink
// throws.
void write_document(core::Value value, const core::OutputOptions& options, const core::Sink& sink);

}  // namespace wcl::detail
