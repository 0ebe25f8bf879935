#include "vm/exec/operations.h"

#include <optional>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "stdlib/indexes.h"
#include "vm/check/comparison.h"
#include "vm/exec/calls.h"
#include "vm/exec/inline_cache.h"
#include "vm/exec/memos.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_finder.h"
#include "vm/lookup/member_access.h"
#include "vm/lookup/name_lookup.h"
#include "vm/lookup/reflection.h"
#include "vm/lookup/selectors.h"
#include "vm/store/call_stack.h"
#include "vm/store/instantiator.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/tables/table_builder.h"

namespace wcl::core {

Step<Value> Operations::perform(const Word* pc, std::span<const Value> operands) {
  const Op op = op_of(pc);
  const OpInfo& info = info_of(op);
  const Word* immediates = pc + info.immediates_at;

  if (info.has(trait::kPure)) {
    if (const std::optional<Code> lint = lint_for(op, operands)) [[unlikely]]
      report_lint(*lint);
    return compute(op, info.immediates > 0 ? immediates[0] : 0, operands, context_);
  }
  const Frame& frame = stack_.top();

  if (info.has(trait::kLooks)) {
    View view{frame.scope, immediates[1], immediates[0] & 0xFFFF, frame.site->place(pc[1])};
    if (view.has(Viewpoint::kRoot)) view.scope = &store_.root_scope();
    for (Word hops = immediates[0] >> 16; hops > 0; --hops) view.scope = view.scope->up;
    return perform_looking(pc, operands, view);
  }
  switch (op) {
    case Op::Reshape: return reshape(operands[0], operands[1]);
    case Op::SortBy:
      return sort_by_keys(heap_, operands[0], operands[1],
                          is_descending(static_cast<SortOrder>(immediates[0])));
    case Op::Fail:
      // The compiler has reported it, since it might not have run.
      if (image_.reports.has(static_cast<Code>(immediates[0]), frame.site->place(pc[1]))) return kFailed;
      throw Fault{static_cast<Code>(immediates[0]), std::string(operands[0].text()),
                  std::string(operands[1].text())};
    case Op::Assert:
      fail_assertion(static_cast<AssertionForm>(immediates[0]), operands[0], operands[1], operands[2]);
      return Value();
    case Op::Return:
      throw Fault{Code::E050,
                  fmt::format("the attribute `{}` holds a function",
                              item_at(*frame.target.scope, frame.target.item).name->text),
                  "only a `let` can hold one; to use its result, call it"};
    default: refuse_bool(static_cast<BoolUse>(immediates[0]), operands[0]);
  }
}

void Operations::fail_assertion(AssertionForm form, Value message, Value left, Value right) {
  // The builtin is called next, and refuses such a message.
  if (form == AssertionForm::Call && !message.is(Tag::String)) return;
  Report failure{Code::E080, stack_.current_loc(), std::string(message.text())};
  if (!left.is(Tag::Empty) && reporter_.is_worth_a_suggestion(Code::E080))
    failure.notes = describe_sides(left, right, image_, store_, instantiator_, heap_);
  if (form == AssertionForm::Call) {
    std::string sides;
    for (const Note& note : failure.notes) sides += (sides.empty() ? "" : "; ") + note.text;
    throw Fault{Code::E056, std::move(failure.message), std::move(sides)};
  }
  if (form == AssertionForm::Warning) failure.severity = Severity::Warning;
  reporter_.report(std::move(failure), stack_.top().scope);
}

// Neither message quotes a value, which may be sensitive.
void Operations::report_lint(Code lint) {
  // Even where the lint is allowed, the result may be remembered for a place where it is not.
  reporter_.require_lead();
  const Loc loc = stack_.current_loc();
  if (reporter_.has_reported_lint(lint, loc) || Reporter::is_allowed(lint, stack_.top().scope)) return;
  Report made{lint,
              loc,
              "null is put into this text, as the word `null`",
              {{"check the name or key that gives it, or write `coalesce(value, \"fallback\")`"}}};
  if (lint == Code::W106) {
    made.message = "this compares an identifier with a string of the same text, and the two are never equal";
    made.notes = {{"quote the identifier where it is written, or compare its `to_string`"}};
  }
  reporter_.report_lint(std::move(made), stack_.top().scope);
}

Step<Value> Operations::perform_looking(const Word* pc, std::span<const Value> operands, const View& view) {
  const Word third = pc[info_of(Op::Call).immediates_at + 2];
  const Value a = operands.empty() ? Value() : operands[0];
  const Value b = operands.size() < 2 ? Value() : operands[1];
  if (a.is(Tag::Identifier) && (op_of(pc) == Op::Member || op_of(pc) == Op::Index)) memos_.spoil();
  switch (op_of(pc)) {
    case Op::Builtin: return calls_.call_builtin(all_builtins()[third], operands, view);
    case Op::Call: return calls_.call(a, operands.subspan(1), third != 0, view);
    case Op::Lookup: return names_.lookup(&a.as_symbol(), view.with(Viewpoint::kBare));
    case Op::Require:
      if (const Progress progress = names_.require(&a.as_symbol(), view.with(Viewpoint::kBare));
          progress != Progress::Ready)
        return progress;
      return Value();
    case Op::Member:
      caches_.remember(InlineCaches::place_of(pc), a, &b.as_symbol());
      return access_.member_of(a, &b.as_symbol(), b.as_symbol().text, view);
    case Op::Index: return access_.index_of(a, b, view);
    case Op::Closure: return calls_.make_closure(operands, stack_.top().scope);
    case Op::Eval: return calls_.begin_eval(operands, view);
    case Op::Self: return reflection_.self(static_cast<SelfPart>(third), a, view);
    case Op::Target: return reflection_.target_of(a, &b.as_symbol(), view);
    case Op::Update: return calls_.update(all_builtins()[third], operands, view);
    case Op::Finish: return calls_.finish(all_builtins()[third], a, b);
    case Op::HasKey: return has_key(a, b, view);
    case Op::Ref: return finder_.reference(a, b.pointer<const Name>(), view);
    case Op::Select: return selectors_.select(*a.pointer<const Selector>(), operands.subspan(1), view);
    case Op::Decorated:
      if (!a.is(Tag::Block)) return kAbsent;
      return reflection_.decorated(
          a, b.as_symbol().text,
          operands[2].is(Tag::Null) ? std::nullopt : std::optional(operands[2].as_symbol().text));
    case Op::CheckArgument:
      if (matches(heap_, a, *b.pointer<const Type>())) return a;
      fail(Code::E024, "the argument `{}` must be of type {}, not {}", operands[2].as_symbol().text,
           spell(*b.pointer<const Type>()), with_article(a));
    case Op::Rounds: return instantiator_.rounds(a, view);
    case Op::Block: return instantiator_.block_with_id(a, third != 0, view);
    case Op::Table: return tables_.table_from_literal(*a.pointer<const TableLiteral>(), b, nullptr, view);
    case Op::TableOf: {
      const TableLiteral& literal = *a.pointer<const TableLiteral>();
      return literal.table.shape ? tables_.table_from_rows(literal.schema, &store_.root_scope(), b, view)
                                 : kFailed;
    }
    case Op::RowsBefore: return attributes_.rows_before(*view.scope, view.item);
    case Op::InjectRows: return tables_.inject_rows(a, *b.pointer<const TableLiteral>(), operands[2], view);
    default:
      return a.is(Tag::Table) ? tables_.table_from_rows(a.as_table().schema,
                                                        static_cast<Scope*>(a.as_table().scope), b, view)
                              : b;
  }
}

Step<Value> Operations::has_key(Value map, Value key, const View& view) {
  if (key.is_text()) heap_.tick_bytes(key.size());
  if (map.is_map())
    return Value::boolean(key.is(Tag::String) && !Fields(map).find(key.text()).is(Tag::Empty));
  const Step<Value> keys = calls_.call_builtin(builtin_for(Intrinsic::Keys), {&map, 1}, view);
  if (!keys.is_ready()) return keys;
  return Value::boolean(find_position(heap_, *keys, key) != kNone);
}

Value Operations::reshape(Value list, Value source) {
  const bool is_tensor = source.is(Tag::Tensor) && std::ranges::all_of(list.items(), &Value::is_number);
  return is_tensor ? make_tensor(heap_, list, source.as_tensor().shape) : list;
}

}  // namespace wcl::core
