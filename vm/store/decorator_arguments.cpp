#include "vm/store/decorator_arguments.h"

#include <span>

#include "vm/store/reporter.h"
#include "vm/store/slots.h"
#include "vm/store/store.h"

namespace wcl::core {

Step<Value> DecoratorArguments::computed_value(const Argument& given, Scope* scope) {
  Value* const* known = computed_.find({&given, scope});
  Value* slot = known ? *known
                      : computed_.set({&given, scope},
                                      store_.heap().make(Value(Tag::Thunk, given.value.pointer<Chunk>())));
  return is_filled(*slot) ? *slot : slots_.await({slot, scope, kNone});
}

Step<Value> DecoratorArguments::default_value(const Field& field, Scope* scope) {
  const Step<Value> given = value(*field.default_value, scope);
  if (!given.is_ready() || !given->has(Value::kHoldsFunction)) return given;
  reporter_.report_once(field.default_value,
                        {Code::E050,
                         field.default_value->loc,
                         fmt::format("the default of `{}` holds a function", field.name->text),
                         {{"only a `let` can hold one; to use its result, call it"}}},
                        nullptr);
  return kFailed;
}

std::vector<std::string_view> DecoratorArguments::names_in(const Decorator& decorator, Scope* scope) {
  const std::string_view parameters =
      builtin_decorators()[static_cast<std::size_t>(decorator.kind)].parameters;
  const Argument* given = decorator.find(parameters.substr(0, parameters.find('!')));
  const Value value = given ? this->value(*given, scope).settled() : Value();
  std::vector<std::string_view> names;
  heap_.tick(value.is(Tag::List) ? value.size() : 1);
  for (const Value element : value.is(Tag::List) ? value.items() : std::span(&value, 1)) {
    if (element.is_text()) names.push_back(element.text());
  }
  return names;
}

}  // namespace wcl::core
