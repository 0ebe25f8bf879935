// Evaluates a whole document, depth first, or only what one path needs.
#include "ir/compute.h"
#include "vm/run/compiler.h"
#include "vm/run/prefetch.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

double seconds_of(const Image& image) {
  double seconds = 0;
  for (const Phase& phase : image.phases) seconds += phase.seconds;
  return seconds;
}

}  // namespace

Run::Run(const Image& image, const RunOptions& options)
    : image_(image),
      hosts_(options.host_functions),
      budget_(image.options.limits, options.cancelled, image.budget.used(), seconds_of(image)),
      heap_(budget_),
      stable_(budget_),
      patterns_(heap_),
      indexes_(heap_),
      context_{heap_, patterns_, &indexes_, this},
      frames_(&budget_),
      registers_(&budget_),
      needs_(&budget_),
      operands_(&budget_),
      members_(&budget_),
      rivals_(&budget_),
      positions_(&budget_),
      keys_(&budget_),
      deferred_(&budget_),
      memos_(&budget_),
      merged_(&budget_),
      externals_(&budget_),
      reported_(&budget_),
      decoded_(&budget_),
      verdicts_(&budget_) {}

Run::~Run() = default;

template <typename Work>
Value Run::guarded(Work work) {
  try {
    try {
      return work();
    } catch (const Fault& fault) {
      report_fault(fault, current_loc(), nullptr);
    } catch (const std::bad_alloc&) {
      report_fault({Code::E057, "the system is out of memory"}, current_loc(), nullptr);
    }
  } catch (const Stop&) {
    while (!frames_.empty()) fail_frame();
  }
  return kFailed;
}

void Run::bind_variables(std::span<const Variable> variables) {
  Scope& root = root_->scope;
  std::vector<const Name*> unbound;
  for (const Variable& variable : variables) {
    const Name* name = intern(variable.name);
    const Value value = externals_[name] = variable.make(stable_);
    bool replaces = false;
    for (std::uint32_t i = root.layout().first_value(name); i != kNone; i = root.layout().next_value(i)) {
      const Item& item = item_at(root, i);
      if (item.kind != ItemKind::Export &&
          (item.kind != ItemKind::Let || !image_.entry->holds(loc_at(root, i))))
        continue;
      replaces = true;
      root.slots()[i] = value;
      if (item.has(Item::kLambda))
        root.slots()[i] =
            report({Code::E050, loc_at(root, i),
                    fmt::format("an external variable cannot replace the function `{}`", name->text)},
                   nullptr);
    }
    if (!replaces) unbound.push_back(name);
  }
  for (const Hyphenation& word : variables.empty() ? std::span<const Hyphenation>() : image_.hyphenations) {
    std::uint64_t missing = word.missing;
    std::vector<std::string_view> parts;
    for (std::string_view rest = word.word; missing != 0; missing >>= 1) {
      const std::string_view part = parts.emplace_back(rest.substr(0, rest.find('-')));
      if ((missing & 1) != 0 && std::ranges::count(variables, part, &Variable::name) == 0) break;
      rest.remove_prefix(std::min(rest.size(), part.size() + 1));
    }
    if (missing != 0) continue;
    report(subtraction_report(word.loc, word.word), nullptr);
    for (const std::string_view part : parts) reported_.emplace(intern(part), Code::W007);
  }
  for (const Name* name : unbound) check_variable_is_read(name);
}

// Of an external variable that replaces nothing.
void Run::check_variable_is_read(const Name* name) {
  const Layout& layout = root_->scope.layout();
  std::uint32_t hider = layout.first_value(name);
  while (hider != kNone && (layout.items[hider].kind == ItemKind::Let || layout.items[hider].guard != 0))
    hider = layout.next_value(hider);
  const bool is_partial = hider != kNone && layout.items[hider].kind == ItemKind::PartialLet;
  const bool is_read = image_.has(name, Trait::Mentioned) || std::ranges::count(image_.calls_eval, true) != 0;
  if ((is_read && !is_partial) || !reported_.emplace(name, Code::W007).second) return;
  Report made{Code::W007, Loc::None,
              fmt::format("the document never mentions the external variable `{}`", name->text)};
  if (hider != kNone) {
    made.place = loc_at(root_->scope, hider);
    made.message = fmt::format("the external variable `{}` has no effect, since this {} hides it", name->text,
                               is_partial ? "`partial let`" : "attribute");
    made.notes = {{"a variable replaces only a plain top-level `let` or an export"}};
  }
  report(std::move(made), nullptr, name->text);
}

// What is no member: a `let`, a check, a condition or a directive.
void Run::finish_item(Scope& scope, std::uint32_t i) {
  const Item& item = item_at(scope, i);
  if (item.guard != 0) {
    if (const Value is_live = in_effect(scope, i); !is_live.is_ready() || !is_live.as_bool()) return;
  }
  if (!item.decorators().empty())
    check_decorators(item.decorators(), &scope, loc_at(scope, i), item.name ? item.name->text : "this item");
  if (item.kind == ItemKind::Hidden || item.expands() ||
      (item.kind >= ItemKind::Inject && item.kind <= ItemKind::Remove))
    return;
  const Value value = item.kind == ItemKind::PartialLet ? partial_let(scope, item.name) : read(scope, i);
  if (item.kind == ItemKind::Validation) finish_scope(*value.pointer<Scope>());
  if (item.detail && !item.detail->rules.empty() && value.is_ready())
    check_own_rules(written_at(scope, i), value);
}

void Run::finish_scope(Scope& scope) {
  if (scope.layout().repeats_a_variable) check_variables(scope);
  for (std::uint32_t i = 0; i < scope.layout().size(); ++i) finish_item(scope, i);
}

void Run::finish_members(Block& block, const Schema* schema, std::size_t first) {
  if (is_open(block.scope)) {
    check_fragments(*fragment_of(block).merged, first);
  } else if (block.scope.up && !block.scope.body->decorators().empty()) {
    check_decorators(block.scope.body->decorators(), block.scope.up, block.scope.body->loc,
                     title_of(block.scope));
  }
  for (std::size_t i = first, end = members_.size(); i < end; ++i) {
    const Member member = members_[i];
    if (member.is_block()) {
      prefetch_blocks({members_.data(), end}, i);
      if (i + kFarAhead < end && members_[i + 2].is_block() && members_[i + 1].is_block())
        prefetch_parts(members_[i + 2].slot(), members_[i + 1].slot());
      finish(whole_of(block_of(member.slot())));
      continue;
    }
    const Value value = output_of(block, member, schema);
    if (value.has(Value::kHoldsBlock)) deferred_.push_back({value, member.scope, loc_of(member)});
    if (member.how != Member::How::Default) check_attribute(block, member, value, schema);
  }
}

// A body in which each item is one key is printed from its slots. False if it turns out not to be one.
bool Run::finish_plain(Block& block) {
  Scope& scope = block.scope;
  const Layout& layout = scope.layout();
  bool is_whole = true;
  for (std::uint32_t i = 0; i < layout.size(); ++i) {
    const Item& item = layout.items[i];
    if (scope.slots()[i].tag() < Tag::Block && !scope.slots()[i].has(Value::kHoldsBlock)) continue;
    if (item.guard != 0) {
      const Value is_live = in_effect(scope, i);
      is_whole &= is_live.is_ready();
      if (!is_live.is_ready() || !is_live.as_bool()) continue;
    }
    const Value value = read(scope, i);
    is_whole &= value.is_ready() || item.is_variable();
    if (!value.is_ready()) continue;
    if (item.kind == ItemKind::Block) {
      if (value.as_block().id_size != 0 || is_open(block_of(value).scope)) return false;
      finish(block_of(value));
    } else if (item.is_attribute()) {
      if (value.has(Value::kHoldsBlock)) deferred_.push_back({value, &scope, loc_at(scope, i)});
      if (item.kind == ItemKind::Table) check_table(written_at(scope, i), value);
    } else if (item.kind == ItemKind::Validation) {
      finish_item(scope, i);
    }
  }
  if (is_whole && !block.head.shape) {
    block.head.shape = layout.shape ? layout.shape : guarded_shape(scope);
    block.head.values = scope.slots();
  }
  return true;
}

void Run::finish(Block& block) {
  if (is_literal(block) || (block.head.state & kFinished) != 0) return;
  block.head.state |= kFinished;
  const Body& body = *block.scope.body;
  working_at_ = body.loc;
  heap_.tick(body.layout->size());
  const bool is_plain = body.layout->is_plain && !body.has(Body::kOpen) &&
                        (body.layout->shape || body.layout->size() <= 64) && !has_placement_rules_ &&
                        (!body.header || (!body.header->schema && body.header->decorators.empty()));
  if (!is_plain || !finish_plain(block)) seal(block, true);
}

void Run::finish_value(Value value) {
  if (value.is(Tag::Block)) return finish(block_of(value));
  if (value.depth() != 2 || !value.has(Value::kHoldsBlock)) return;
  if (value.is(Tag::List))
    std::ranges::for_each(value.items(), [&](Value element) { finish_value(element); });
  for (std::uint32_t i = 0; value.is(Tag::Map) && i < value.size(); ++i) finish_value(Fields(value).value(i));
}

void Run::open_deferred() {
  for (const Deferred& one : deferred_) {
    working_at_ = one.loc;
    try {
      open(one.value);
    } catch (const Fault& fault) {
      report_fault(fault, one.loc, one.scope);
    }
  }
  deferred_.clear();
}

Value Run::follow(std::span<const PathStep> path, std::string& problem) {
  const View view{&root_->scope, kNone, Viewpoint::kLenient | Viewpoint::kKeepsKind | Viewpoint::kNoOwn,
                  image_.entry->loc(0)};
  Value value = Value::block(&root_->head);
  bool is_sensitive = false;
  std::string followed;
  for (const PathStep& step : path) {
    const Value object = value;
    const bool was_sensitive = is_sensitive;
    const Name* name = step.key ? image_.names.find(*step.key) : nullptr;
    if (value.is(Tag::Kind) && step.key) {
      std::vector<Value> written;
      written_with_id(*value.pointer<Scope>(), *step.key, image_.names.at(value.size()), &view, true,
                      written);
      for (const Value twin : written) {
        if (twin.bits() != written[0].bits()) report_twins(block_of(written[0]).scope, block_of(twin).scope);
      }
      value = written.empty() ? grouped(value, view) : written[0];
      if (!written.empty()) {
        followed += "." + *step.key;
        continue;
      }
    }
    if (value.is(Tag::Block) && name) {
      if (Block& block = block_of(value); block.scope.up && !image_.sensitive_names.empty()) {
        Search search;
        if (is_open(block.scope) && join(*fragment_of(block).merged, nullptr, search) != Progress::Ready)
          return kFailed;
        is_sensitive |= is_marked_sensitive(block) || has_sensitive_field(block, name);
      }
      value = selected_member(block_of(value), name, view);
    } else if (value.is_map() && step.key) {
      const std::uint32_t index = Fields(value).shape().find(*step.key);
      is_sensitive |= index < Fields(value).size() && Fields(value).is_sensitive(index);
      value = Fields(value).find(*step.key);
    } else if (value.is_ready()) {
      value = step.key ? kAbsent : index_of(value, Value::integer(step.index), view);
    }
    if (!value.is_ready()) return value;
    is_sensitive |= value.has(Value::kSensitive);
    if (value.is(Tag::Empty)) {
      const std::string where = followed.empty()
                                    ? "the document"
                                    : fmt::format("`{}`", followed.substr(followed[0] == '.' ? 1 : 0));
      problem = step.key ? fmt::format("{} has no key `{}`", where, *step.key)
                         : fmt::format("{} has no element {}", where, step.index);
      if (object.tag() < Tag::List) problem += fmt::format(": it is {}", with_article(object));
      if (const std::string near =
              step.key && !was_sensitive
                  ? nearest_member(object.is(Tag::Kind) ? grouped(object, view) : object, *step.key)
                  : "";
          !near.empty())
        problem += "; " + near;
      return {};
    }
    followed += step.key ? "." + *step.key : fmt::format("[{}]", step.index);
  }
  if (value.is(Tag::Kind)) value = grouped(value, view);
  if (!value.is_ready()) return value;
  finish_value(value);
  deferred_.push_back({value, nullptr, working_at_});
  return is_sensitive ? value.with(Value::kSensitive) : value;
}

// An attribute, checked and as it is printed, or a kind.
Value Run::selected_member(Block& block, const Name* name, const View& view) {
  const Gathered found(*this);
  Search search{name, MadeNames::kAttribute};
  if (const Progress progress = gather(block.scope, search); progress != Progress::Ready)
    return unready(progress);
  const Value variant = schema_of(block) ? variant_of(block, nullptr) : Value();
  if (!variant.is_ready()) return variant;
  const auto* schema = variant.pointer<const Schema>();
  const Member member = found.size() > 0
                            ? found[0]
                            : Member{&block.scope, name, 0, Member::How::Default, ItemKind::Attribute, false};
  const Value value = found.size() > 0 ? value_of(block, member) : default_of(block, name, nullptr);
  if (value.is(Tag::Empty)) return kind_in(block.scope, name, view);
  if (found.size() > 0) {
    check_attribute(block, member, value, schema);
  } else if (const Field* field = schema->find(name->text)) {
    check_default(*field);
  }
  return value.is_ready() ? as_output(value, member, schema) : value;
}

Value Run::evaluate(const RunOptions& options, std::string& path_problem) {
  return guarded([&] {
    const Body& body = *image_.root;
    working_at_ = body.loc;
    budget_.check_clock();
    root_ = static_cast<Block*>(stable_.allocate(sizeof(BlockHead) + size_of_scope(body)));
    new (&root_->head) BlockHead();
    place_scope(&root_->scope, body, nullptr, 0);
    if (!options.select) members_.reserve(body.layout->size() + body.layout->size() / 16 + 64);
    bind_variables(options.variables);
    check_declarations(!options.select);
    Value result = Value::block(&root_->head);
    if (options.select) {
      result = follow(*options.select, path_problem);
    } else {
      finish(*root_);
    }
    open_deferred();
    return result;
  });
}

void Run::ask(const std::function<void()>& question) {
  budget_.restart_clock();
  const Value outcome = guarded([&] {
    question();
    return Value();
  });
  budget_.stop_clock();
  reads_ = nullptr;
  const Reports made = std::exchange(reports_, {});
  if (outcome.is_ready()) return;
  const Report& last = made.all().back();
  throw Fault{last.code, last.message, last.notes.empty() ? "" : last.notes[0].text};
}

// A query's elements are values that the document already holds, so all that it allocates can be freed.
Value Run::query(std::string_view pipeline, Heap& kept) {
  marks_sensitive_ = true;
  budget_.restart_clock();
  reported_.clear();
  hints_ = {};
  char* mark = heap_.top();
  const std::uint32_t pins = heap_.pins();
  Value slot;
  const Value result = guarded([&] {
    working_at_ = Loc::None;
    slot = compile_query(pipeline);
    answer_ = &slot;
    const Value list = slot.is_ready() ? slot : await({&slot, &root_->scope, kNone});
    return list.is_ready() ? make_list(kept, elements_of(heap_, list)) : list;
  });
  answer_ = nullptr;
  budget_.stop_clock();
  if (heap_.pins() == pins) release(mark);
  return result;
}

}  // namespace wcl::core
