#include "ir/compute.h"

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/value/operators.h"
#include "stdlib/patterns.h"

namespace wcl::core {
namespace {

bool satisfies(Op comparison, std::strong_ordering ordering) {
  switch (comparison) {
    case Op::Less: return std::is_lt(ordering);
    case Op::LessEqual: return std::is_lteq(ordering);
    case Op::Greater: return std::is_gt(ordering);
    default: return std::is_gteq(ordering);
  }
}

bool matches_pattern(Context& context, Value text, Value pattern) {
  if (!text.is(Tag::String) || !pattern.is(Tag::String))
    fail(Code::E050, "`=~` takes two strings, not {} and {}", type_name(text), type_name(pattern));
  return context.patterns.matches(pattern.text(), text.text());
}

bool test(Op comparison, Context& context, Value left, Value right) {
  if (comparison == Op::Match) return left.is(Tag::String) && matches_pattern(context, left, right);
  const auto ordering = try_order(context.heap, left, right);
  return ordering && satisfies(comparison, *ordering);
}

// A key that cannot be ordered is kept, so that the sort refuses it. Of equal keys, the later sorts last.
bool beats(Heap& heap, SortOrder order, Value key, Value worst) {
  const auto ordering = try_order(heap, key, worst);
  if (!ordering) return true;
  const bool sorts_earlier = is_descending(order) ? std::is_gt(*ordering) : std::is_lt(*ordering);
  return sorts_earlier != keeps_last(order);
}

Value map_of_keys(Heap& heap, std::span<const Value> entries) {
  MapBuilder map(heap, entries.size() / 2);
  for (std::size_t i = 0; i < entries.size(); i += 2) {
    if (!entries[i].is_text()) fail(Code::E050, "a key must be a string, not {}", with_article(entries[i]));
    if (!map.set(entries[i].text(), entries[i + 1]))
      fail(Code::E031, "the key {} is in this map twice", quote(entries[i]));
  }
  return map.finish();
}

Value own_function(Value object, Value name) {
  if (!object.is_map() || !object.has(Value::kHoldsFunction)) return Value(Tag::Empty);
  const Value found = Fields(object).find(name.as_symbol().text);
  return found.is(Tag::Function) ? found : Value(Tag::Empty);
}

}  // namespace

std::string with_article(Value value) {
  const std::string_view type = type_name(value);
  return fmt::format("{}{}", type == "null" ? "" : type.starts_with('i') ? "an " : "a ", type);
}

void refuse_bool(BoolUse use, Value given) {
  constexpr std::string_view kWhat[] = {"a condition", "an operand of `&&`, `||` or `!`",
                                        "the result of a test", "the condition of `if` or `when`", "a check"};
  throw Fault{
      use == BoolUse::Branch ? Code::E026 : Code::E050,
      fmt::format("{} must be a bool, not {}", kWhat[static_cast<std::size_t>(use)], with_article(given)),
      "no value counts as true by itself; compare it, as in `n > 0` or `x != null`"};
}

Value compute(Op op, std::uint32_t immediate, std::span<const Value> operands, Context& context) {
  Heap& heap = context.heap;
  const Value a = operands.empty() ? Value() : operands[0];
  const Value b = operands.size() < 2 ? Value() : operands[1];
  switch (op) {
    case Op::Sum:
      if (!b.is_number()) fail(Code::E050, "`sum` takes numbers, not {}", with_article(b));
      return add(heap, a, b);
    case Op::Add: return add(heap, a, b);
    case Op::Subtract: return subtract(a, b);
    case Op::Multiply: return multiply(a, b);
    case Op::Divide: return divide(a, b);
    case Op::Remainder: return remainder(a, b);
    case Op::Negate: return negate(a);
    case Op::Not:
      if (!a.is(Tag::Bool)) refuse_bool(BoolUse::Logic, a);
      return Value::boolean(!a.as_bool());
    case Op::CheckBool:
      if (!a.is(Tag::Bool)) refuse_bool(static_cast<BoolUse>(immediate), a);
      return a;
    case Op::Equal:
    case Op::NotEqual: return Value::boolean(equal(heap, a, b) == (op == Op::Equal));
    case Op::Beats: return Value::boolean(beats(heap, static_cast<SortOrder>(immediate), a, b));
    case Op::Absent: return Value::boolean(a.is(Tag::Empty));
    case Op::Match: return Value::boolean(matches_pattern(context, a, b));
    case Op::Test: return Value::boolean(test(static_cast<Op>(immediate), context, a, b));
    case Op::Holds:
      if (a.is(Tag::Bool)) return a;
      [[fallthrough]];
    case Op::Present: return Value::boolean(!a.is(Tag::Empty) && !a.is(Tag::Null));
    case Op::Text: return interpolate(heap, operands);
    case Op::Identifier: return Value::identifier(interpolate(heap, operands).text());
    case Op::List: return make_list(heap, operands);
    case Op::Map: return make_map(heap, a.pointer<const Shape>(), operands.subspan(1));
    case Op::MapOfKeys: return map_of_keys(heap, operands);
    case Op::MapOfPairs: return map_from_pairs(heap, a);
    case Op::OwnFunction: return own_function(a, b);
    case Op::IsFunction: return Value::boolean(a.is(Tag::Function));
    case Op::CheckFunction:
      if (!a.is(Tag::Function)) fail(Code::E050, "`{}` takes a function, not {}", b.text(), with_article(a));
      return a;
    case Op::Iterate:
      if (!a.is_sequence()) {
        throw Fault{Code::E050, fmt::format("`{}` takes a list, not {}", b.text(), with_article(a)),
                    a.is_map() ? "`keys` and `values` give a map's entries as lists" : ""};
      }
      return a.is(Tag::Tensor) ? a.as_tensor().data : a;
    case Op::RangeSize: return Value::integer(range_size(heap, a, b, operands[2]));
    default: return Value::boolean(satisfies(op, order(heap, a, b)));
  }
}

}  // namespace wcl::core
