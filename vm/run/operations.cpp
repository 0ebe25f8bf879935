// The instructions that the dispatch loop does not do itself, and what builtins may ask of the run.
#include "ir/compute.h"
#include "runtime/formats/display.h"
#include "runtime/platform/parallel.h"
#include "runtime/text/short_text.h"
#include "vm/run/prefetch.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

// Its total is sooner counted again than remembered.
constexpr std::uint32_t kShortList = 16;

}  // namespace

Value Run::perform(const Word* pc, std::span<const Value> operands) {
  const Op op = op_of(pc);
  const OpInfo& info = info_of(op);
  const Word* immediates = pc + info.immediates_at;

  if (info.has(trait::kPure)) return compute(op, info.immediates > 0 ? immediates[0] : 0, operands, context_);
  const Frame& frame = frames_.back();
  const auto total_key = [](Word place) { return kTotal + (std::uintptr_t{place} << 32); };
  if (info.has(trait::kLooks)) {
    View view{frame.scope, immediates[1], immediates[0] & 0xFFFF, static_cast<Loc>(pc[1])};
    if (view.has(Viewpoint::kRoot)) view.scope = &root_->scope;
    for (Word hops = immediates[0] >> 16; hops > 0; --hops) view.scope = view.scope->up;
    return perform_looking(pc, operands, view);
  }
  switch (op) {
    case Op::NewList:
      return make_growable_list(heap_,
                                operands[0].is(Tag::Int) ? operands[0].bits() : Sequence(operands[0]).size());
    case Op::Reshape: return reshape(operands[0], operands[1]);
    case Op::SortBy: return sort_by_keys(heap_, operands[0], operands[1], immediates[0] != 0);
    case Op::Recall: {
      if (operands[0].size() <= kShortList) return kAbsent;
      const auto known = memos_.find({operands[0].pointer<Value>(), nullptr, total_key(immediates[0])});
      return known != memos_.end() ? known->second : kAbsent;
    }
    case Op::Remember:
      if (operands[0].is(Tag::List) && operands[0].size() > kShortList && !reads_ &&
          stable_.allocated_since(nullptr, operands[0].pointer<Value>()))
        memos_[{operands[0].pointer<Value>(), nullptr, total_key(pc[1])}] = operands[1];
      return {};
    case Op::Fail:
      // The compiler has reported it, since it might not have run.
      if (image_.reports.has(static_cast<Code>(immediates[0]), static_cast<Loc>(pc[1]))) return kFailed;
      throw Fault{static_cast<Code>(immediates[0]), std::string(operands[0].text()),
                  std::string(operands[1].text())};
    case Op::Assert:
      report({Code::E080,
              static_cast<Loc>(pc[1]),
              std::string(operands[0].text()),
              {},
              immediates[0] != 0 ? Severity::Warning : Severity::Error},
             frame.scope);
      return {};
    case Op::Return:
      throw Fault{Code::E050,
                  fmt::format("the attribute `{}` holds a function",
                              item_at(*frame.target.scope, frame.target.item).name->text),
                  "only a `let` can hold one; to use its result, call it"};
    default: refuse_bool(static_cast<BoolUse>(immediates[0]), operands[0]);
  }
}

Value Run::perform_looking(const Word* pc, std::span<const Value> operands, const View& view) {
  const Word third = pc[info_of(Op::Call).immediates_at + 2];
  const Value a = operands.empty() ? Value() : operands[0];
  const Value b = operands.size() < 2 ? Value() : operands[1];
  switch (op_of(pc)) {
    case Op::Builtin: return call_builtin(all_builtins()[third], operands, view);
    case Op::Call: return call(a, operands.subspan(1), third != 0, view);
    case Op::Lookup: return lookup(&a.as_symbol(), view.with(Viewpoint::kBare));
    case Op::Require: return require(&a.as_symbol(), view.with(Viewpoint::kBare));
    case Op::Member:
      remember_member(hint_at(pc), a, &b.as_symbol());
      return member_of(a, &b.as_symbol(), b.as_symbol().text, view);
    case Op::Index:
      if (b.is_text()) heap_.tick_bytes(b.size());
      return index_of(a, b, view);
    case Op::Closure: return make_closure(operands, frames_.back().scope);
    case Op::Eval: return begin_eval(operands, view);
    case Op::Self: return self(static_cast<SelfPart>(third), a, view);
    case Op::Target: return target_of(a, &b.as_symbol(), view);
    case Op::MergeInto: return merge_into(operands, view);
    case Op::Ref:
      if (a.is_text()) heap_.tick_bytes(a.size());
      return reference(a, b.pointer<const Name>(), view);
    case Op::Select: return select(*a.pointer<const Selector>(), operands.subspan(1), view);
    case Op::Matching: return indexes_.all_with(context_, a, b.as_symbol().text, operands[2]);
    case Op::Pluck: return pluck(a, &b.as_symbol(), view);
    case Op::Decorated:
      if (!a.is(Tag::Block)) return kAbsent;
      return decorated(
          a, b.as_symbol().text,
          operands[2].is(Tag::Null) ? std::nullopt : std::optional(operands[2].as_symbol().text));
    case Op::CheckArgument:
      if (matches(heap_, a, *b.pointer<const Type>())) return a;
      fail(Code::E024, "the argument `{}` must be of type {}, not {}", operands[2].as_symbol().text,
           spell(*b.pointer<const Type>()), with_article(a));
    case Op::Rounds: return rounds(a, view);
    case Op::Block: return block_with_id(a, third != 0, view);
    case Op::Table: return table_from_literal(*a.pointer<const TableLiteral>(), b, nullptr, view);
    case Op::TableOf: {
      const TableLiteral& literal = *a.pointer<const TableLiteral>();
      return literal.table.shape ? table_from_rows(literal.schema, &root_->scope, b, view) : kFailed;
    }
    case Op::RowsBefore: return rows_before(*view.scope, view.item);
    case Op::InjectRows: return inject_rows(a, *b.pointer<const TableLiteral>(), operands[2], view);
    default:
      return a.is(Tag::Table)
                 ? table_from_rows(a.as_table().schema, static_cast<Scope*>(a.as_table().scope), b, view)
                 : b;
  }
}

void Run::remember_member(Hint& hint, Value object, const Name* name) const {
  if (marks_sensitive_ || reads_) return;
  if (object.is_map()) hint = {nullptr, name, Fields(object).shape().find(name->text)};
  if (!object.is(Tag::Block)) return;
  const Layout& layout = block_of(object).scope.layout();
  const std::uint32_t item = layout.shape ? layout.first_value(name) : kNone;
  if (item != kNone && layout.items[item].is_attribute()) hint = {&layout, name, item};
}

// Having met a member that is Pending, it asks for the others, so that one retry is enough.
Value Run::pluck(Value items, const Name* name, const View& view) {
  const Sequence elements(items);
  heap_.tick(elements.size());
  Value* const members = heap_.array<Value>(elements.size());
  std::size_t count = 0;
  Hint hint{};
  Progress progress = Progress::Ready;
  for (std::uint32_t i = 0; i < elements.size(); ++i) {
    if (items.is(Tag::List)) prefetch_elements(items.items(), i);
    const Value element = elements[i];
    Value member;
    if (!hint.name || !hint.read(element, member)) {
      if (i + 1 < elements.size()) remember_member(hint, element, name);
      member = member_of(element, name, name->text, view);
    }
    progress |= progress_of(member);
    if (member.is(Tag::Failed)) break;
    if (!member.is(Tag::Empty)) members[count++] = member;
  }
  return progress == Progress::Ready ? wrap_list({members, count}) : unready(progress);
}

// A lambda's code counts its hops from the scope of the code around it.
Value Run::make_closure(std::span<const Value> operands, Scope* scope) {
  const std::span<const Value> captures = operands.subspan(1);
  auto* function = new (heap_.allocate(sizeof(Function) + captures.size_bytes()))
      Function{Function::Kind::Lambda, static_cast<std::uint32_t>(captures.size()),
               operands[0].pointer<const Lambda>(), scope};
  std::ranges::copy(captures, const_cast<Value*>(function->captures()));
  return Value::function(function);
}

Value Run::reshape(Value list, Value source) {
  const bool is_tensor = source.is(Tag::Tensor) && std::ranges::all_of(list.items(), &Value::is_number);
  return is_tensor ? make_tensor(heap_, list, source.as_tensor().shape) : list;
}

// Any map but the initial one was made by an earlier round, and no other value shares it.
Value Run::merge_into(std::span<const Value> operands, const View& view) {
  const Value accumulator = operands[0];
  if (!accumulator.is(Tag::Map) || accumulator.bits() == operands[2].bits() || !operands[1].is(Tag::Map))
    return call_builtin(*find_builtin("merge"), operands.first(2), view);
  MapBuilder merged(heap_, accumulator, MapBuilder::InPlace());
  const Fields added(operands[1]);
  for (std::uint32_t i = 0; i < added.size(); ++i)
    merged.set(added.key(i), added.value(i).without(Value::kSensitive));
  return merged.finish();
}

Value Run::call(Value function, std::span<const Value> arguments, bool may_spread, const View& view) {
  if (!function.is(Tag::Function)) fail(Code::E050, "{} cannot be called", with_article(function));
  const Function& callee = function.as_function();
  if (callee.kind == Function::Kind::Host) return call_host((*hosts_)[callee.number], arguments);
  if (callee.kind == Function::Kind::Builtin)
    return call_builtin(all_builtins()[callee.number], arguments, view);
  const Lambda& lambda = *static_cast<const Lambda*>(callee.lambda);
  const std::size_t count = lambda.parameters.size();
  if (may_spread && arguments.size() == 1 && count > 1 && arguments[0].is(Tag::List) &&
      arguments[0].size() == count)
    arguments = arguments[0].items();
  if (arguments.size() != count)
    fail(Code::E050, "this function takes {} argument{}, not {}", count, count == 1 ? "" : "s",
         arguments.size());
  push_call(lambda, &callee, static_cast<Scope*>(callee.scope), arguments);
  return Value(Tag::Running);
}

Value Run::call_builtin(const Builtin& builtin, std::span<const Value> arguments, const View& view) {
  if (!builtin.call) {
    push_call(wrapper_of(builtin, arguments.size(), view.loc), nullptr, view.scope, arguments);
    return Value(Tag::Running);
  }
  if (builtin.opens == Opens::Keys && arguments.size() == 1 && arguments[0].is(Tag::Block)) {
    const Value keys = keys_of(block_of(arguments[0]), view);
    return keys.is_ready() ? core::call_builtin(builtin, context_, {&keys, 1}) : keys;
  }
  Progress progress = Progress::Ready;
  for (const Value argument : builtin.opens == Opens::Nothing ? std::span<const Value>() : arguments) {
    if (builtin.opens == Opens::Everything) progress |= progress_of(open(argument));
    if (builtin.opens == Opens::Bodies && argument.is(Tag::Block))
      progress |= seal(block_of(argument), false);
  }
  return progress == Progress::Ready ? core::call_builtin(builtin, context_, arguments) : unready(progress);
}

Value Run::call_host(const HostFunction& host, std::span<const Value> arguments) {
  Progress progress = Progress::Ready;
  for (const Value argument : arguments) progress |= progress_of(open(argument));
  if (progress != Progress::Ready) return unready(progress);
  try {
    const Value result = host.call(heap_, arguments);
    budget_.check_clock();
    return result;
  } catch (const Fault&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    fail(Code::E056, "`{}` failed: {}", host.name, error.what());
  } catch (...) {
    fail(Code::E056, "`{}` failed", host.name);
  }
}

Value Run::member(Value block, std::string_view key) {
  if (!last_key_ || !same_text(last_key_->text, key)) last_key_ = image_.names.find(key);
  if (last_key_) {
    Hint& hint = hints_[last_key_->number % hints_.size()];
    if (Value known; hint.name == last_key_ && hint.read(block, known)) return known;
    remember_member(hint, block, last_key_);
  }
  return block_member(block_of(block), last_key_, key,
                      {&root_->scope, kNone, Viewpoint::kLenient, current_loc()});
}

Value Run::has_member(Value block, std::string_view key) {
  heap_.tick(key.size() / sizeof(Value));
  const Name* name = image_.names.find(key);
  if (!name) return Value::boolean(false);
  Scope& scope = block_of(block).scope;
  const Gathered found(*this);
  Search search{name, MadeNames::kAttribute};
  if (const Progress progress = gather(scope, search); progress != Progress::Ready) return unready(progress);
  const Value kind =
      found.size() > 0 ? Value() : kind_in(scope, name, {&root_->scope, kNone, Viewpoint::kKeepsKind});
  if (!kind.is(Tag::Empty)) return kind.is_ready() ? Value::boolean(true) : kind;
  const Value fallback = defaulted_field(block_of(block), name, nullptr);
  return fallback.is_ready() ? Value::boolean(!fallback.is(Tag::Empty)) : fallback;
}

const SourceFile& Run::read_file(std::string_view path, std::optional<Encoding> assumed) {
  budget_.check_clock();
  std::optional<Located> located = image_.jail.locate(*image_.sources.file_at(current_loc()), path);
  if (!located)
    throw Fault{Code::E010, fmt::format("there is no file `{}`", path),
                "a path is relative to the file that it stands in"};
  const auto known = decoded_.find(std::pair(std::string_view(located->path), assumed));
  if (known != decoded_.end()) return *known->second;
  std::error_code error;
  FileBytes bytes = image_.options.files->read(located->path, error);
  if (error) fail(Code::E010, "cannot read `{}`: {}", path, error.message());
  SourceFile& file = data_files_.emplace_back();
  file.name = std::move(located->name);
  file.path = std::move(located->path);
  assumed ? decode(file, std::move(bytes), budget_, *assumed)
          : decode_exactly(file, std::move(bytes), budget_);
  decoded_[{file.path, assumed}] = &file;
  return file;
}

Value Run::parse_once(const SourceFile& file, std::string_view reading,
                      const std::function<Value(Heap&)>& parse) {
  const std::pair key(&file, std::string(reading));
  auto known = parsed_.find(key);
  if (known == parsed_.end()) {
    try {
      known = parsed_.emplace(key, parse(stable_)).first;
    } catch (const Fault& fault) {
      known = parsed_.emplace(key, fault).first;
    }
  }
  if (const Fault* fault = std::get_if<Fault>(&known->second)) throw Fault(*fault);
  return std::get<Value>(known->second);
}

void Run::warn(const Fault& warning) { report_fault(warning, current_loc(), frames_.back().scope); }

bool Run::allows_variable(std::string_view name) const {
  return std::ranges::any_of(image_.options.allowed_variables,
                             [&](const std::string& pattern) { return matches_glob(pattern, name); });
}

unsigned Run::jobs() const { return worker_count(image_.options.jobs); }

}  // namespace wcl::core
