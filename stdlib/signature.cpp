#include "stdlib/signature.h"

#include "runtime/text/white_space.h"

#include "stdlib/builtin.h"

namespace wcl::core {
namespace {

// Where the parameter at the start of `text` ends: at a comma or the closing parenthesis.
std::size_t end_of_parameter(std::string_view text) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char byte = text[at];
    if (depth == 0 && (byte == ',' || byte == ')')) return at;
    if (std::string_view("([{<").find(byte) != std::string_view::npos) ++depth;
    const bool is_arrow = byte == '>' && at > 0 && text[at - 1] == '-';
    if (!is_arrow && std::string_view(")]}>").find(byte) != std::string_view::npos) --depth;
  }
  return text.size();
}

Value type_after(std::string_view text, std::string_view mark) {
  const std::size_t at = text.find(mark);
  return Value::string(at == std::string_view::npos ? "any"
                                                    : trim_white_space(text.substr(at + mark.size())));
}

Value parameter_record(Heap& heap, std::string_view parameter) {
  std::string_view name = trim_white_space(parameter.substr(0, parameter.find_first_of("?:")));
  if (name.starts_with("...")) name.remove_prefix(3);
  MapBuilder record(heap, 3);
  record.set("name", Value::string(name));
  record.set("type", type_after(parameter, ":"));
  record.set("doc", Value::string(""));
  return record.finish();
}

}  // namespace

Value signature_record(Heap& heap, std::string_view name, std::string_view signature, std::string_view doc,
                       bool is_builtin) {
  if (signature.starts_with(name)) signature.remove_prefix(name.size());
  const std::size_t open = signature.find('(');
  const Value spelled =
      join_strings(heap, Value::string("fn"),
                   Value::string(open == std::string_view::npos ? "(...arguments)" : signature.substr(open)));
  std::string_view rest = spelled.text().substr(2);
  Value parameters = make_growable_list(heap, 4);
  while (!rest.empty() && rest[0] != ')') {
    const std::size_t end = end_of_parameter(rest.substr(1));
    const std::string_view parameter = trim_white_space(rest.substr(1, end));
    if (!parameter.empty()) parameters = append_to_list(heap, parameters, parameter_record(heap, parameter));
    rest.remove_prefix(end + 1);
  }
  MapBuilder record(heap, 6);
  record.set("doc", make_string(heap, doc));
  record.set("params", parameters);
  record.set("return_type", type_after(rest, "->"));
  record.set("return_doc", Value::string(""));
  record.set("signature", spelled);
  record.set("is_builtin", Value::boolean(is_builtin));
  return record.finish();
}

std::vector<std::string_view> parameter_names(const Builtin& builtin) {
  const std::string_view signature = builtin.signature;
  std::vector<std::string_view> names;
  for (std::size_t colon = signature.find(':'); colon != std::string_view::npos;
       colon = signature.find(':', colon + 1)) {
    const std::size_t begin = signature.find_last_of("( .", colon) + 1;
    names.push_back(signature.substr(begin, signature.find_first_of("?:", begin) - begin));
  }
  return names;
}

}  // namespace wcl::core
