// Checks a value against a field: its type, its symbol set and its rules. It gives the fault, and the caller
// reports it at its own place.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>

#include "runtime/fault/fault.h"
#include "runtime/memory/hash_map.h"
#include "stdlib/indexes.h"
#include "stdlib/patterns.h"
#include "vm/tables/table_builder.h"

namespace wcl::core {

class CallStack;
class Children;
class DecoratorArguments;
class Descendants;
class Reporter;
class Selectors;
class Store;

class FieldChecker final : public CellChecker, private References {
 public:
  FieldChecker(const Image& image, Heap& heap, Indexes& indexes, Patterns& patterns, Store& store,
               CallStack& stack, Reporter& reporter, DecoratorArguments& arguments, Children& children,
               Descendants& descendants, Selectors& selectors)
      : image_(image),
        heap_(heap),
        indexes_(indexes),
        patterns_(patterns),
        store_(store),
        stack_(stack),
        reporter_(reporter),
        arguments_(arguments),
        children_(children),
        descendants_(descendants),
        selectors_(selectors) {}

  std::optional<Fault> violation(Value value, const Field& field, Scope* scope) override;
  // Reports, once, a `@default` that its own field refuses.
  void check_default(const Field& field);

 private:
  std::optional<Fault> broken_rule(Value value, const Rule& rule, const Field& field, Scope* scope);
  bool is_instance(Value value, const Name& kind) override;
  bool map_satisfies(Value map, const Schema& base);
  bool exists(std::string_view kind, std::string_view id);
  std::string shown(Value value, const Field& field) const;

  const Image& image_;
  Heap& heap_;
  Indexes& indexes_;
  Patterns& patterns_;
  Store& store_;
  CallStack& stack_;
  Reporter& reporter_;
  DecoratorArguments& arguments_;
  Children& children_;
  Descendants& descendants_;
  Selectors& selectors_;
  std::string unfit_because_;  // Why the latest map did not satisfy a schema.
  // While a map is checked: why each map in it does not satisfy a schema, or nothing if it does.
  HashMap<std::tuple<std::uint64_t, std::uint32_t, const Schema*>, std::string> verdicts_{&heap_.budget()};
  std::uint32_t maps_in_check_ = 0;
};

// The names in backquotes, for a message.
std::string listed(std::span<const std::string_view> names);

}  // namespace wcl::core
