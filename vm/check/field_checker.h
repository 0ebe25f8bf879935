// Checks a value against a field: its type, its symbol set and its rules. It gives the fault, and the caller
// reports it at its own place.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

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

  // How one of the checks below is asked for.
  struct Asking {
    std::string_view subject{};  // What a message calls the value.
    // Whether an ID must name a block even though a frame is under way. The search for it may be pending, and
    // then the ID passes, so the caller must ask `take_search_progress` afterwards.
    bool searches_document = false;
  };
  bool fits(Value value, const Type& type, Asking asking);
  // These are the two halves of `violation`. `type` is the field's or a part of it.
  std::optional<Fault> wrong_type(Value value, const Type& type, const Field& field, Asking asking);
  std::optional<Fault> broken_rule(Value value, const Field& field, Scope* scope, Asking asking);
  Progress take_search_progress() { return std::exchange(search_progress_, Progress::Ready); }

  // Reports, once, a `@default` that its own field refuses.
  void check_default(const Field& field);

 private:
  std::optional<Fault> fault_under(Value value, const Rule& rule, const Field& field, Scope* scope,
                                   Asking asking);
  std::optional<Fault> first_fault(Value value, const Field& field, Scope* scope, Asking asking);
  bool may_search(Asking asking) const;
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
  Progress search_progress_ = Progress::Ready;  // Of the searches that were made within a frame.
};

// The variant that the map's tag names, or else the schema itself.
const Schema& variant_for(const Fields& map, const Schema& base);

// The names in backquotes, for a message.
std::string listed(std::span<const std::string_view> names);

}  // namespace wcl::core
