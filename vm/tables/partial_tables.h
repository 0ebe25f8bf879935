// Joins the parts of a `partial table` into one. Each table is joined, and found faulty, only once.
#pragma once

#include <span>
#include <utility>

#include "runtime/memory/hash_map.h"
#include "vm/lookup/attributes.h"
#include "vm/store/step.h"
#include "vm/structure/search.h"
#include "vm/tables/table_builder.h"

namespace wcl::core {

class Fragments;
class Reporter;

class PartialTables final : public TableJoiner {
 public:
  PartialTables(Heap& heap, Reporter& reporter, Slots& slots, MemberStack& members, Fragments& fragments,
                CellChecker& cells, TableBuilder& tables)
      : heap_(heap),
        reporter_(reporter),
        slots_(slots),
        members_(members),
        fragments_(fragments),
        cells_(cells),
        tables_(tables) {}

  Step<Value> joined_table(Block& host, const Name* name) override;

 private:
  bool check_across_parts(std::span<const Value> tables, const Gathered& parts);
  Value with_sensitive_columns(Value rows, std::span<const Value> parts);

  Heap& heap_;
  Reporter& reporter_;
  Slots& slots_;
  MemberStack& members_;
  Fragments& fragments_;
  CellChecker& cells_;
  TableBuilder& tables_;
  HashMap<std::pair<const Block*, const Name*>, Value> joined_{&heap_.budget()};
};

}  // namespace wcl::core
