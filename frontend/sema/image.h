// A compiled program. Nothing in it changes once `compile` has returned it.
#pragma once

#include <atomic>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/compile.h"
#include "frontend/sema/load/jail.h"
#include "frontend/syntax/query_name.h"
#include "ir/body.h"
#include "ir/emit/bytecode.h"
#include "runtime/source/diagnostics.h"

namespace wcl::core {

// What holds of a name anywhere in the program.
enum class Trait : std::uint8_t {
  Mentioned = 1,  // Other than as a top-level attribute.
  Sensitive = 2,
  Changeable = 4,  // Another fragment, a directive or a schema may decide an attribute of this name.
  Contested = 8,   // Several items may define it at the top level.
  Updated = 16,    // An `update` selects blocks of this kind.
  Declared = 32,
  Table = 64,  // Some table has this name.
};

// What the program declares under one name.
struct Declared {
  const Schema* schema = nullptr;
  Body* function_macro = nullptr;
  Body* attribute_macro = nullptr;
  const DecoratorSchema* decorator = nullptr;
  const SymbolSet* symbols = nullptr;
  std::string_view signature{};  // From `declare`.
  std::uint32_t host_function = kNone;
};

// A hyphenated word that is a subtraction if external variables define `missing`.
struct Hyphenation {
  Loc loc;
  std::string_view word;
  std::uint64_t missing;  // A bit for each part.
};

struct Listing {
  const Chunk* chunk;  // Null if it folded to a constant.
  Loc loc;
  std::string title;
  std::string ir;
  bool is_secret;
};

struct Image {
  explicit Image(const CompileOptions& given)
      : options(given), budget(given.limits, given.cancelled), names(budget) {}

  bool has(const Name* name, Trait trait) const {
    return (traits_of(name) & static_cast<unsigned>(trait)) != 0;
  }
  unsigned traits_of(const Name* name) const {
    return name->number < traits.size() ? traits[name->number].load(std::memory_order_relaxed) : 0;
  }
  // Threads may call this together.
  void mark(const Name* name, Trait trait) {
    if (name->number < traits.size() && !has(name, trait))
      traits[name->number].fetch_or(static_cast<std::uint8_t>(trait), std::memory_order_relaxed);
  }
  const Declared& declared(const Name* name) const {
    static constexpr Declared kNothing;
    return name && has(name, Trait::Declared) ? declarations.find(name)->second : kNothing;
  }
  // Directly or not.
  bool imports(const SourceFile& importer, const SourceFile& imported) const;

  CompileOptions options;
  Budget budget;
  Interner names;
  SourceSet sources;
  std::deque<Heap> heaps;
  Reports reports;
  std::vector<Phase> phases;
  bool is_unreadable = false;

  Jail jail;
  const SourceFile* entry = nullptr;
  std::vector<const SourceFile*> files;              // By `SourceFile::order`, as are the next two.
  std::vector<std::vector<std::uint32_t>> imported;  // The files that each imports directly.
  std::vector<bool> calls_eval;
  std::vector<std::string> folders_listed;

  Body* root = nullptr;  // Null if the program cannot run.
  std::vector<std::atomic<std::uint8_t>> traits;
  std::unordered_map<const Name*, Declared> declarations;
  std::vector<Schema*> schemas;
  std::vector<DecoratorSchema*> decorator_schemas;
  std::vector<Body*> macros;
  std::vector<std::string_view> sensitive_names;
  std::vector<Hyphenation> hyphenations;
  std::vector<QueryName> unwritten_query_names;  // Those that stand nowhere else in the program's text.
  std::vector<Listing> listings;                 // Only with `keep_ir`.
  bool has_update = false;
  bool calls_in_open_block = false;
};

// The E042 for a hyphenated word.
Report subtraction_report(Loc loc, std::string_view word);

}  // namespace wcl::core
