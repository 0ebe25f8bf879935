// Binds the variables that the caller gives to a run, and warns of those that can have no effect.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "frontend/sema/image.h"
#include "vm/store/run_options.h"

namespace wcl::core {

class Reporter;
class Store;

class ExternalVariables {
 public:
  ExternalVariables(const Image& image, Store& store, Reporter& reporter)
      : image_(image), store_(store), reporter_(reporter) {}

  // Call it before any slot of the root is read.
  void bind_variables(std::span<const Variable> variables);

  // Whether some variable holds a map with this key, at any depth.
  bool has_key(std::string_view key) const;

 private:
  // Whether a variable can replace this item of the top level: an export, or a `let` of the entry file.
  bool is_replaceable(std::uint32_t item) const;
  void check_type_is_kept(std::uint32_t item, Value value);
  void check_variable_is_read(const Name* name);

  const Image& image_;
  Store& store_;
  Reporter& reporter_;
  std::vector<Value> containers_;  // The variables that are lists or maps.
};

}  // namespace wcl::core
