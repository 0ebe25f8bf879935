// What a caller gives to one run of a program.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/value/heap.h"
#include "runtime/value/path.h"

namespace wcl::core {

// Blocks among the arguments are evaluated. Throws a `Fault`, or any exception, which becomes E056.
struct HostFunction {
  std::string name;
  std::string signature;
  std::string doc;
  std::function<Value(Heap&, std::span<const Value>)> call;
};

// `make` may throw a `Fault`.
struct Variable {
  std::string_view name;
  std::function<Value(Heap&)> make;
  bool has_guessed_type = false;  // It was given as text, as by `--var`, and its type read from that.
};

struct RunOptions {
  std::span<const Variable> variables;  // Of two with one name, the later holds.
  // In the order of `CompileOptions::host_functions`.
  std::shared_ptr<const std::vector<HostFunction>> host_functions;
  const std::atomic<bool>* cancelled = nullptr;
  // Evaluates and checks only what this path needs.
  std::optional<std::vector<PathStep>> select;
  // Evaluates only this, as if it stood at the end of the entry file, and what it needs.
  std::optional<std::string_view> expression;
  bool profiles = false;
};

}  // namespace wcl::core
