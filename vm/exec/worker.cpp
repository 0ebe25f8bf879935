#include "vm/exec/worker.h"

#include "frontend/sema/lints/query_typos.h"
#include "vm/store/secret_values.h"

namespace wcl::core {
namespace {

// Reports what `work` throws, and unwinds the call stack.
template <typename Work>
Value guarded(Worker& worker, Work work) {
  try {
    try {
      return work();
    } catch (const Fault& fault) {
      worker.reporter.report_fault(fault, worker.stack.current_loc(), nullptr);
    } catch (const std::bad_alloc&) {
      worker.reporter.report_fault({Code::E057, "the system is out of memory"}, worker.stack.current_loc(),
                                   nullptr);
    }
  } catch (const Stop&) {
    worker.stack.fail_all();
  }
  return kFailed;
}

Value evaluate_expression(Worker& worker, std::string_view text) {
  worker.stack.set_idle_loc(worker.image.entry->loc(worker.image.entry->text.size()));
  // At a limit the frames outlive this call, so their slot must too.
  Value* slot = worker.store.heap().make(worker.compiler.compile_expression(text));
  const Value value =
      slot->is_ready() ? *slot : worker.slots.await({slot, &worker.store.root_scope(), kNone}).settled();
  if (!value.is_ready()) return value;
  if (value.has(Value::kHoldsFunction))
    throw Fault{Code::E050, "a function cannot be printed", "to print its result, call it"};
  const Loc loc = worker.stack.current_loc();
  worker.driver.finish_value(value);
  worker.driver.defer(value, nullptr, loc);
  if (worker.image.sensitive_names.empty()) return value;
  return mark_secrets(value, find_secrets(worker.image, worker.store, worker.instantiator), worker.image,
                      worker.store.heap());
}

// The whole document has run, so all of its data has been read.
void lint_queries(Worker& worker, const RunOptions& options) {
  if (worker.image.unwritten_query_names.empty()) return;
  std::vector<const SourceFile*> data_files;
  for (const SourceFile& file : worker.files.all()) data_files.push_back(&file);
  const bool has_host_functions = options.host_functions && !options.host_functions->empty();
  const auto may_come_from_outside = [&](std::string_view key) {
    return has_host_functions || worker.externals.has_key(key);
  };
  Reports lints;
  lint_unwritten_query_names(worker.image, data_files, may_come_from_outside, lints);
  for (const Report& lint : lints.all()) worker.reporter.report_lint(lint, nullptr);
}

}  // namespace

Worker::Worker(const Image& program, Budget& budget, const RunOptions& options)
    : image(program),
      scratch(budget),
      patterns(scratch.heap()),
      store(image, budget, territory, options.host_functions),
      stack(scratch.heap(), scratch, territory),
      reporter(image, scratch.heap(), stack),
      instantiator(image, scratch, store, stack, reporter),
      slots(scratch.heap(), stack, reporter, instantiator),
      arguments(scratch.heap(), store, reporter, slots),
      files(image, scratch.heap(), store),
      members(budget),
      ids(scratch.heap(), store),
      generators(scratch.heap()),
      directive_index(scratch.heap(), store),
      reachability(image, scratch.heap()),
      walker(image, scratch.heap(), slots, members, ids, generators, reachability),
      fragments(image, scratch.heap(), store, reporter, instantiator, arguments, walker),
      precedence(image, scratch.heap(), store, reporter, instantiator, members, directive_index),
      directives(image, scratch.heap(), instantiator, slots, members, directive_index, reachability, walker,
                 fragments, gatherer),
      gatherer(members, walker, fragments, precedence, directives),
      attributes(image, scratch.heap(), store, tracer, slots, arguments, members, walker, gatherer),
      children(image, scratch.heap(), store, reporter, slots, members, directives, gatherer),
      descendants(scratch.heap(), store, members, reachability, directives, gatherer, children),
      finder(scratch.heap(), store, reporter, slots, children, descendants),
      access(image, scratch.heap(), store, tracer, reporter, members, gatherer, attributes, children, finder),
      names(image, scratch.heap(), store, tracer, reporter, slots, members, ids, generators, walker,
            fragments, directives, attributes, children, finder),
      selectors(image, scratch.heap(), store, members, gatherer, attributes, children, descendants, access),
      sealer(image, scratch.heap(), store, reporter, arguments, members, walker, gatherer, attributes),
      reflection(image, scratch.heap(), store, stack, slots, arguments, members, fragments, gatherer,
                 attributes, children, finder, access),
      field_checker(image, scratch.heap(), scratch.indexes(), patterns, store, stack, reporter, arguments,
                    children, descendants, selectors),
      conformer(image, scratch.heap(), store, arguments, field_checker),
      tables(image, scratch.heap(), store, reporter, arguments, field_checker),
      partial_tables(scratch.heap(), reporter, slots, members, fragments, field_checker, tables),
      decorator_checker(image, store, reporter, arguments, field_checker),
      table_checker(image, scratch.heap(), reporter, arguments, members, fragments, field_checker,
                    decorator_checker),
      block_checker(image, scratch.heap(), store, reporter, slots, arguments, members, walker, field_checker,
                    decorator_checker, table_checker),
      placement_checker(image, scratch.heap(), store, reporter, arguments, members, attributes),
      linter(scratch.heap(), reporter, walker),
      caches(store, tracer),
      compiler(image, scratch.heap(), store),
      services(image, store, stack, reporter, files, access, reflection, caches, conformer),
      context{scratch.heap(), patterns, &scratch.indexes(), &services},
      calls(scratch.heap(), store, stack, sealer, compiler, context),
      speculation(image.names, scratch.heap(), store, tracer, stack, access),
      memos(scratch.heap(), store.heap(), speculation),
      scanner(scratch, context, speculation),
      operations(image, scratch.heap(), memos, store, stack, reporter, instantiator, attributes, finder,
                 access, names, selectors, reflection, tables, caches, context, calls),
      interpreter(scratch.heap(), scratch, store, stack, reporter, caches, operations, speculation, scanner,
                  memos, context),
      externals(image, store, reporter),
      delegator(scratch.heap(), members, walker, gatherer),
      driver(scratch.heap(), stack, reporter, slots, members, walker, delegator, names, sealer,
             decorator_checker, table_checker, block_checker, placement_checker, linter),
      paths(image, store, stack, reporter, members, fragments, gatherer, attributes, children, access, sealer,
            field_checker, driver) {
  slots.connect(interpreter);
  delegator.connect(driver);
  attributes.connect(partial_tables);
}

void Worker::follow(const Worker& lead) {
  scratch.follow(lead.scratch);
  store.follow(lead.store);
  instantiator.follow(lead.instantiator);
  arguments.follow(lead.arguments);
  ids.follow(lead.ids);
  fragments.follow(lead.fragments);
  children.follow(lead.children);
  descendants.follow(lead.descendants);
  linter.follow(lead.linter);
  members.clear();
}

void Worker::adopt(Worker& helper) {
  instantiator.adopt(helper.instantiator);
  arguments.adopt(helper.arguments);
  linter.adopt(helper.linter);
  driver.adopt(helper.driver);
}

Value Worker::evaluate(const RunOptions& options, std::string& path_problem) {
  return guarded(*this, [&] {
    const Body& body = *image.root;
    // A profile must tell the top level from a block that starts the file.
    stack.set_idle_loc(options.profiles ? image.entry->loc(image.entry->text.size()) : body.loc);
    store.heap().budget().check_clock();
    instantiator.make_root();
    if (!options.select && !options.expression)
      members.reserve(body.layout->size() + body.layout->size() / 16 + 64);
    // A variable that only the expression mentions has its effect.
    for (const Variable& variable : options.expression ? options.variables : std::span<const Variable>()) {
      if (options.expression->find(variable.name) != std::string_view::npos)
        reporter.is_first(store.intern(variable.name), Code::W007);
    }
    externals.bind_variables(options.variables);
    Value result = Value::block(&store.root().head);
    if (options.select) {
      result = paths.follow(*options.select, path_problem);
    } else if (options.expression) {
      result = evaluate_expression(*this, *options.expression);
    } else {
      decorator_checker.check_declarations();
      driver.finish(store.root());
      linter.report_idle_directives();
      lint_queries(*this, options);
    }
    driver.open_deferred();
    return result;
  });
}

// A query's elements are values that the document already holds, so all that it allocates can be freed.
Value Worker::query(std::string_view pipeline, Heap& kept) {
  Budget& budget = store.heap().budget();
  store.start_marking_sensitive();
  budget.restart_clock();
  caches.clear();
  const Scratch::Mark mark = scratch.mark();
  Value slot;
  const Value result = guarded(*this, [&] {
    stack.set_idle_loc(Loc::None);
    slot = compiler.compile_query(pipeline);
    const Value list = slot.is_ready() ? slot : interpreter.run_unpublished(slot).settled();
    return list.is_ready() ? make_list(kept, elements_of(scratch.heap(), list)) : list;
  });
  budget.stop_clock();
  compiler.forget_instructions();
  scratch.release(mark);
  return result;
}

void Worker::ask(const std::function<void()>& question) {
  Budget& budget = store.heap().budget();
  budget.restart_clock();
  const Value outcome = guarded(*this, [&] {
    question();
    return Value();
  });
  budget.stop_clock();
  const Reports made = reporter.take();
  if (outcome.is_ready()) return;
  const Report& last = made.all().back();
  throw Fault{last.code, last.message, last.notes.empty() ? "" : last.notes[0].text};
}

}  // namespace wcl::core
