// All that one thread needs to evaluate a program. It only puts the parts together, in the order in which
// they depend on each other; no part knows the worker.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "stdlib/builtin.h"
#include "stdlib/patterns.h"
#include "vm/check/block_checker.h"
#include "vm/check/conformer.h"
#include "vm/check/decorator_checker.h"
#include "vm/check/field_checker.h"
#include "vm/check/placement_checker.h"
#include "vm/check/structure_linter.h"
#include "vm/check/table_checker.h"
#include "vm/exec/builtin_services.h"
#include "vm/exec/calls.h"
#include "vm/exec/driver.h"
#include "vm/exec/external_variables.h"
#include "vm/exec/inline_cache.h"
#include "vm/exec/interpreter.h"
#include "vm/exec/loop_scanner.h"
#include "vm/exec/memos.h"
#include "vm/exec/operations.h"
#include "vm/exec/path_follower.h"
#include "vm/exec/run_compiler.h"
#include "vm/exec/speculation.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_finder.h"
#include "vm/lookup/children.h"
#include "vm/lookup/descendants.h"
#include "vm/lookup/member_access.h"
#include "vm/lookup/name_lookup.h"
#include "vm/lookup/reflection.h"
#include "vm/lookup/sealer.h"
#include "vm/lookup/selectors.h"
#include "vm/store/call_stack.h"
#include "vm/store/data_files.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/instantiator.h"
#include "vm/store/reporter.h"
#include "vm/store/run_options.h"
#include "vm/store/scratch.h"
#include "vm/store/slots.h"
#include "vm/store/store.h"
#include "vm/store/tracer.h"
#include "vm/structure/directive_index.h"
#include "vm/structure/directives.h"
#include "vm/structure/fragments.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/generator_index.h"
#include "vm/structure/precedence.h"
#include "vm/structure/reachability.h"
#include "vm/structure/search.h"
#include "vm/structure/walker.h"
#include "vm/structure/written_ids.h"
#include "vm/tables/partial_tables.h"
#include "vm/tables/table_builder.h"

namespace wcl::core {

struct Worker {
  Worker(const Image& program, Budget& budget, const RunOptions& options);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // These two report their own faults, and then give Tag::Failed. The first is called once, before any other.
  Value evaluate(const RunOptions& options, std::string& path_problem);
  // Runs a pipeline at the root of the finished document. The list is copied to `kept`.
  Value query(std::string_view pipeline, Heap& kept);
  // Calls `question`, which may evaluate again, under the limits. Throws a `Fault` if it reaches one.
  void ask(const std::function<void()>& question);

  // Makes this a helper of `lead` for the next shift, and lets it see what the lead knows.
  void follow(const Worker& lead);
  // Takes over what a helper has found in a shift, as far as the run depends on it.
  void adopt(Worker& helper);

  const Image& image;
  Territory territory;
  Scratch scratch;
  Patterns patterns;
  Store store;
  Tracer tracer;
  CallStack stack;
  Reporter reporter;
  Instantiator instantiator;
  Slots slots;
  DecoratorArguments arguments;
  DataFiles files;
  MemberStack members;
  WrittenIds ids;
  GeneratorIndex generators;
  DirectiveIndex directive_index;
  Reachability reachability;
  Walker walker;
  Fragments fragments;
  Precedence precedence;
  Directives directives;
  Gatherer gatherer;
  Attributes attributes;
  Children children;
  Descendants descendants;
  BlockFinder finder;
  MemberAccess access;
  NameLookup names;
  Selectors selectors;
  Sealer sealer;
  Reflection reflection;
  FieldChecker field_checker;
  Conformer conformer;
  TableBuilder tables;
  PartialTables partial_tables;
  DecoratorChecker decorator_checker;
  TableChecker table_checker;
  BlockChecker block_checker;
  PlacementChecker placement_checker;
  StructureLinter linter;
  InlineCaches caches;
  RunCompiler compiler;
  BuiltinServices services;
  Context context;
  Calls calls;
  Speculation speculation;
  Memos memos;
  LoopScanner scanner;
  Operations operations;
  Interpreter interpreter;
  ExternalVariables externals;
  Delegator delegator;
  Driver driver;
  PathFollower paths;
};

}  // namespace wcl::core
