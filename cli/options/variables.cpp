#include "cli/options/variables.h"

#include "cli/io/input.h"
#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

// A scalar must print back as it was typed, so that `007` and `1.10` lose nothing.
core::Value read_value(core::Heap& heap, const std::string& text) {
  if (!core::is_utf8(text)) core::fail(core::Code::E004, "it is not UTF-8");
  const core::Value string = core::make_string(heap, text);
  if (text.empty()) return string;
  const bool is_compound = text[0] == '"' || text[0] == '[' || text[0] == '{';
  const bool is_word = text == "true" || text == "false" || text == "null";
  if (!is_compound && !is_word && text.find_first_not_of("0123456789+-.e") != std::string::npos)
    return string;
  try {
    const core::Value value = core::read_json(heap, text);
    if (is_compound || detail::compact_json(value) == text) return value;
  } catch (const core::Fault& fault) {
    // JSON that is well formed but cannot be held was not meant as a string.
    if (is_compound && fault.code != core::Code::E001) throw;
  }
  return string;
}

// A limit is a diagnostic wherever it strikes, and any other fault of a variable is wrong usage.
[[noreturn]] void refuse(const std::string& subject, const core::Fault& fault) {
  if (fault.is_fatal()) throw core::Fault{fault.code, subject + ": " + fault.message, fault.note};
  throw Failure{subject + ": " + fault.message, fault.note};
}

}  // namespace

ExternalVariables::ExternalVariables(const Arguments& arguments, const FileSystem& files,
                                     const core::Limits& limits)
    : budget_(limits) {
  for (const std::string& file : arguments.values("--var-file")) add_file(file, files);
  for (const std::string& setting : arguments.values("--var")) add_setting(setting);
}

void ExternalVariables::add(std::string_view name, core::Value value) {
  budget_.charge(2 * sizeof(core::Variable));
  if (variables_.empty()) {
    variables_.push_back({name, [this, value](core::Heap& heap) {
                            heap.budget().charge(budget_.used());
                            return value;
                          }});
  } else {
    variables_.push_back({name, [value](core::Heap& /*heap*/) { return value; }});
  }
}

void ExternalVariables::add_file(const std::string& file, const FileSystem& files) {
  core::SourceFile& source = files_.emplace_back();
  try {
    const core::Value object = read_json_input(heap_, source, file, files);
    if (!object.is_map()) core::fail(core::Code::E058, "its top level is not a JSON object");
    const core::Fields fields(object);
    for (std::uint32_t i = 0; i < fields.size(); ++i) add(fields.key(i), fields.value(i));
  } catch (const core::Fault& fault) {
    const Diagnostic placed = detail::publish(fault, source);
    const std::string place = placed.line == 0 ? "" : fmt::format(":{}:{}", placed.line, placed.column);
    refuse(fmt::format("cannot take variables from `{}{}`", input_name(file), place), fault);
  }
}

void ExternalVariables::add_setting(const std::string& setting) {
  const std::size_t sign = setting.find('=');
  if (sign == 0 || sign == std::string::npos)
    throw Failure{fmt::format("`--var` takes NAME=VALUE, not `{}`", setting)};
  const std::string_view name = heap_.text(std::string_view(setting).substr(0, sign));
  try {
    add(name, read_value(heap_, setting.substr(sign + 1)));
  } catch (const core::Fault& fault) {
    refuse(fmt::format("cannot take the value of `--var {}`", name), fault);
  }
}

}  // namespace wcl::cli
