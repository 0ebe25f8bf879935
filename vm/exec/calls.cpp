#include "vm/exec/calls.h"

#include <array>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "vm/exec/run_compiler.h"
#include "vm/lookup/sealer.h"
#include "vm/store/call_stack.h"
#include "vm/store/store.h"

namespace wcl::core {

Value Calls::make_closure(std::span<const Value> operands, Scope* scope) {
  const std::span<const Value> captures = operands.subspan(1);
  auto* function = new (heap_.allocate(sizeof(Function) + captures.size_bytes()))
      Function{Function::Kind::Lambda, static_cast<std::uint32_t>(captures.size()),
               operands[0].pointer<const Lambda>(), scope};
  std::ranges::copy(captures, const_cast<Value*>(function->captures()));
  return Value::function(function);
}

Step<Value> Calls::call(Value function, std::span<const Value> arguments, bool may_spread, const View& view) {
  if (!function.is(Tag::Function)) fail(Code::E050, "{} cannot be called", with_article(function));
  const Function& callee = function.as_function();
  if (callee.kind == Function::Kind::Host) return call_host(store_.host_function(callee.number), arguments);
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
  stack_.push_call(lambda, &callee, static_cast<Scope*>(callee.scope), arguments);
  return Value(Tag::Running);
}

Step<Value> Calls::call_builtin(const Builtin& builtin, std::span<const Value> arguments, const View& view) {
  if (!builtin.call) {
    stack_.push_call(compiler_.wrapper_of(builtin, arguments.size(), view.loc), nullptr, view.scope,
                     arguments);
    return Value(Tag::Running);
  }
  if (builtin.opens == Opens::Keys && arguments.size() == 1 && arguments[0].is(Tag::Block)) {
    const Step<Value> keys = sealer_.keys_of(block_of(arguments[0]), view);
    if (!keys.is_ready()) return keys;
    return core::call_builtin(builtin, context_, std::array{*keys});
  }
  Progress progress = Progress::Ready;
  for (const Value argument : builtin.opens == Opens::Nothing ? std::span<const Value>() : arguments) {
    if (builtin.opens == Opens::Everything) progress |= sealer_.open(argument);
    if (builtin.opens == Opens::Bodies && argument.is(Tag::Block))
      progress |= sealer_.seal(block_of(argument));
  }
  if (progress != Progress::Ready) return progress;
  return core::call_builtin(builtin, context_, arguments);
}

Step<Value> Calls::update(const Builtin& builtin, std::span<const Value> operands, const View& view) {
  if (!operands[0].is(Tag::Map) || !operands[1].is_map())
    return call_builtin(builtin, operands.first(2), view);
  Progress progress = Progress::Ready;
  if (builtin.opens == Opens::Everything) progress |= sealer_.open(operands[1]);
  if (builtin.opens == Opens::Everything && operands[0].bits() == operands[2].bits())
    progress |= sealer_.open(operands[0]);
  if (progress != Progress::Ready) return progress;
  return builtin.update(heap_, operands[0], operands[1], operands[2]);
}

Step<Value> Calls::finish(const Builtin& builtin, Value source, Value results) {
  // A block's values have been read, so this evaluates nothing more.
  if (const Progress progress = source.is(Tag::Block) ? sealer_.seal(block_of(source)) : Progress::Ready;
      progress != Progress::Ready)
    return progress;
  return builtin.finish(context_, source, results);
}

Step<Value> Calls::call_host(const HostFunction& host, std::span<const Value> arguments) {
  Progress progress = Progress::Ready;
  for (const Value argument : arguments) progress |= sealer_.open(argument);
  if (progress != Progress::Ready) return progress;
  try {
    const Value result = host.call(heap_, arguments);
    heap_.budget().check_clock();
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

Step<Value> Calls::begin_eval(std::span<const Value> operands, const View& view) {
  if (!operands[0].is(Tag::String))
    fail(Code::E050, "`eval` takes a string, not {}", with_article(operands[0]));
  std::vector<const Name*> parameters;
  std::vector<Value> arguments;
  for (std::size_t i = 1; i < operands.size(); i += 2) {
    parameters.push_back(&operands[i].as_symbol());
    arguments.push_back(operands[i + 1]);
  }
  const Lambda& code = compiler_.compile_eval(operands[0].text(), parameters, view, stack_.top().pc);
  stack_.push_call(code, nullptr, view.scope, arguments);
  return Value(Tag::Running);
}

}  // namespace wcl::core
