// Calls functions: lambdas, builtins and those of the host. A lambda's call only pushes a frame. The step
// then holds Tag::Running, and the interpreter stores the result when that frame returns.
#pragma once

#include <span>

#include "stdlib/builtin.h"
#include "vm/store/run_options.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class CallStack;
class RunCompiler;
class Sealer;
class Store;

class Calls {
 public:
  Calls(Heap& heap, Store& store, CallStack& stack, Sealer& sealer, RunCompiler& compiler, Context& context)
      : heap_(heap), store_(store), stack_(stack), sealer_(sealer), compiler_(compiler), context_(context) {}

  // With `may_spread`, one list is taken as the arguments of a lambda that has as many parameters.
  Step<Value> call(Value function, std::span<const Value> arguments, bool may_spread, const View& view);
  Step<Value> call_builtin(const Builtin& builtin, std::span<const Value> arguments, const View& view);
  // The operands are those of `Op::Update`.
  Step<Value> update(const Builtin& builtin, std::span<const Value> operands, const View& view);
  // The last step of a builtin that takes a function. See `Builtin::finish`.
  Step<Value> finish(const Builtin& builtin, Value source, Value results);
  // The operands are those of `Op::Eval`.
  Step<Value> begin_eval(std::span<const Value> operands, const View& view);
  // The operands are those of `Op::Closure`, and `scope` is that of the code around the lambda.
  Value make_closure(std::span<const Value> operands, Scope* scope);

 private:
  Step<Value> call_host(const HostFunction& host, std::span<const Value> arguments);

  Heap& heap_;
  Store& store_;
  CallStack& stack_;
  Sealer& sealer_;
  RunCompiler& compiler_;
  Context& context_;
};

}  // namespace wcl::core
