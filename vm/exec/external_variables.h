// Binds the variables that the caller gives to a run, and warns of those that can have no effect.
#pragma once

#include <span>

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

 private:
  void check_variable_is_read(const Name* name);

  const Image& image_;
  Store& store_;
  Reporter& reporter_;
};

}  // namespace wcl::core
