// What builtins ask of the running document. The VM supplies it.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "runtime/source/source.h"
#include "runtime/value/value.h"

namespace wcl::core {

class Heap;
struct Fault;

// A value that comes back may be Tag::Pending or Tag::Failed. Several Pending answers in a row queue all
// of their slots, so a loop should go on asking for everything that it is sure to need.
class Services {
 public:
  // A member of a block, as `.key` reads it, or Tag::Empty.
  virtual Value member(Value block, std::string_view key) = 0;
  // A bool: whether the block has that attribute, table or child kind. Evaluates no attribute.
  virtual Value has_member(Value block, std::string_view key) = 0;

  // The builtins that look at the document's own declarations, by name: `has_decorator`, `has_schema`,
  // `is_imported`, `decorator_names`, `decorator_arg`, `type_fields`, `child_types`, and `fn_signature` and
  // `ast_string` of anything but a builtin.
  virtual Value reflect(std::string_view builtin, std::span<const Value> arguments) = 0;

  // The map with the defaults of the schema of that name. It reports each fault, and then gives Tag::Failed.
  virtual Value conform(Value map, std::string_view schema) = 0;

  // Reads a file for an `import_` function, relative to the file that calls. It is read once, and lives as
  // long as the run. With no encoding it is read as `decode_exactly` does.
  virtual const SourceFile& read_file(std::string_view path, std::optional<Encoding> assumed) = 0;
  // Gives what `parse` makes of the file, or throws its fault. `parse` is called once a run for each file and
  // `reading`, which spells the format and its options, and gets a heap that lasts as long as the run.
  virtual Value parse_once(const SourceFile& file, std::string_view reading,
                           const std::function<Value(Heap&)>& parse) = 0;
  // Reports a warning at the call, or at the place in a data file that it names.
  virtual void warn(const Fault& warning) = 0;
  // Whether the options let the document read this variable of the environment.
  virtual bool allows_variable(std::string_view name) const = 0;
  // Whether the program spells this name anywhere, as a member, a field or anything else.
  virtual bool mentions(std::string_view name) const = 0;
  virtual unsigned jobs() const = 0;

 protected:
  ~Services() = default;
};

}  // namespace wcl::core
