#include "cli/options/variables.h"

#include "cli/io/input.h"
#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

Data to_data(core::Value value) {
  const detail::Origin origin{.root = value};
  return detail::Access::view(origin);
}

// A scalar must print back as it was typed, so that `007` and `1.10` lose nothing.
Data read_value(core::Heap& heap, const std::string& text) {
  if (!core::is_utf8(text)) core::fail(core::Code::E004, "it is not UTF-8");
  if (text.empty()) return text;
  const bool is_compound = text[0] == '"' || text[0] == '[' || text[0] == '{';
  const bool is_word = text == "true" || text == "false" || text == "null";
  if (!is_compound && !is_word && text.find_first_not_of("0123456789+-.e") != std::string::npos) return text;
  try {
    const core::Value value = core::read_json(heap, text);
    if (is_compound || detail::compact_json(value) == text) return to_data(value);
  } catch (const core::Fault& fault) {
    // JSON that is well formed but cannot be held was not meant as a string.
    if (is_compound && fault.code != core::Code::E001) throw;
  }
  return text;
}

}  // namespace

Variables read_variables(const Arguments& arguments) {
  Variables variables;
  core::Budget budget{core::Limits()};
  core::Heap heap(budget);
  std::string subject;
  try {
    for (const std::string& file : arguments.values("--var-file")) {
      subject = fmt::format("cannot take variables from `{}`", input_name(file));
      const core::Value object = read_json_input(heap, file);
      if (!object.is_map()) core::fail(core::Code::E058, "its top level is not a JSON object");
      const core::Fields fields(object);
      for (std::uint32_t i = 0; i < fields.size(); ++i) {
        variables.push_back({std::string(fields.key(i)), to_data(fields.value(i))});
      }
    }
    for (const std::string& setting : arguments.values("--var")) {
      const std::size_t sign = setting.find('=');
      if (sign == 0 || sign == std::string::npos) {
        throw Failure{fmt::format("`--var` takes NAME=VALUE, not `{}`", setting)};
      }
      std::string name = setting.substr(0, sign);
      subject = fmt::format("cannot take the value of `--var {}`", name);
      variables.push_back({std::move(name), read_value(heap, setting.substr(sign + 1))});
    }
  } catch (const core::Fault& fault) {
    throw Failure{subject + ": " + fault.message, fault.note};
  }
  return variables;
}

}  // namespace wcl::cli
