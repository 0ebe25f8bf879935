#include "stdlib/builtin.h"

#include "runtime/fault/fault.h"
#include "stdlib/arguments.h"

namespace wcl::core {
namespace {

[[noreturn, gnu::cold]] void refuse_count(const Builtin& builtin, std::size_t given) {
  const unsigned least = builtin.min_arguments;
  const unsigned most = builtin.max_arguments;
  std::string wanted = fmt::format("{}", least);
  if (most != least) wanted += most == Builtin::kAnyNumber ? " or more" : fmt::format(" to {}", most);
  std::string note = fmt::format("it is `{}{}`", builtin.name, builtin.signature);
  if (given == 1 && (builtin.name == "min" || builtin.name == "max"))
    note += fmt::format("; `{}_of` takes a list", builtin.name);
  throw Fault{
      Code::E050,
      fmt::format("`{}` takes {} argument{}, not {}", builtin.name, wanted, wanted == "1" ? "" : "s", given),
      std::move(note)};
}

}  // namespace

void refuse_argument(std::size_t index, std::string_view wanted, Value given) {
  const std::string_view type = type_name(given);
  const char* article = type.starts_with('i') ? "an " : "a ";
  fail(Code::E050, "argument {} must be {}, not {}{}", index + 1, wanted, given.is(Tag::Null) ? "" : article,
       type);
}

Value call_builtin(const Builtin& builtin, Context& context, std::span<const Value> arguments) {
  const bool has_too_many =
      arguments.size() > builtin.max_arguments && builtin.max_arguments != Builtin::kAnyNumber;
  if (arguments.size() < builtin.min_arguments || has_too_many) refuse_count(builtin, arguments.size());
  // Nearly every builtin reads its text arguments, if only to hash or compare them.
  for (const Value argument : arguments) {
    if (argument.is_text()) context.heap.tick_bytes(argument.size());
  }
  try {
    return builtin.call(context, arguments);
  } catch (Fault& fault) {
    if (fault.code == Code::E050 || fault.code == Code::E055) {
      if (fault.note.empty() && fault.message.starts_with("argument")) {
        fault.note = fmt::format("it is `{}{}`", builtin.name, builtin.signature);
      }
      fault.message = fmt::format("in `{}`, {}", builtin.name, fault.message);
    }
    throw;
  }
}

}  // namespace wcl::core
