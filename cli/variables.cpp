#include "cli/variables.h"

#include "cli/io/printer.h"
#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

// A scalar must print back as it was typed, so that `007` and `1.10` lose nothing.
core::Value read_value(core::Heap& heap, const std::string& text, bool is_string) {
  if (!core::is_utf8(text)) core::fail(core::Code::E004, "it is not UTF-8");
  const core::Value string = core::make_string(heap, text);
  if (text.empty() || is_string) return string;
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

core::Variable constant(std::string_view name, core::Value value) {
  return {name, [value](core::Heap& /*heap*/) { return value; }};
}

}  // namespace

ExternalVariables::ExternalVariables(const Arguments& arguments, const FileSystem& files,
                                     const core::Limits& limits, Reporter& reporter)
    : budget_(limits) {
  // A slip on the command line is found before any file is read.
  std::vector<core::Variable> settings;
  for (const auto& [flag, setting] : arguments.in_order({"--var", "--var-string"}))
    settings.push_back(read_setting(flag, setting));
  for (const std::string& path : arguments.values("--var-file")) add_file(path, files, reporter);
  variables_.insert(variables_.end(), settings.begin(), settings.end());
  budget_.stop_clock();
  if (variables_.empty()) return;
  variables_[0].make = [this, make = variables_[0].make](core::Heap& heap) {
    heap.budget().charge(budget_.used());
    return make(heap);
  };
}

void ExternalVariables::add_file(const std::string& path, const FileSystem& files, Reporter& reporter) {
  DataFile& file = files_.emplace_back(path, files, heap_);
  try {
    const std::string_view named = format_by_ending(path);
    const std::string_view format = (named == "yaml" || named == "toml") && !file.is_json() ? named : "json";
    const core::Value object = file.parse(format, reporter);
    if (reporter.has_errors()) finish(Exit::Usage);
    if (format == "yaml" && object.is(core::Tag::Null)) return;
    if (file.has_several_documents()) core::fail(core::Code::E019, "it has several documents");
    if (!object.is_map())
      core::fail(core::Code::E058, "its top level is not a {}", format == "json" ? "JSON object" : "map");
    const core::Fields fields(object);
    budget_.charge(std::uint64_t{2} * sizeof(core::Variable) * fields.size());
    for (std::uint32_t i = 0; i < fields.size(); ++i)
      variables_.push_back(constant(fields.key(i), fields.value(i)));
  } catch (const core::Fault& fault) {
    const Diagnostic placed = file.describe(fault);
    const std::string place = placed.line == 0 ? "" : fmt::format(":{}:{}", placed.line, placed.column);
    refuse(fmt::format("cannot take variables from `{}{}`", placed.file, place), fault);
  }
}

core::Variable ExternalVariables::read_setting(std::string_view flag, const std::string& setting) {
  const std::size_t sign = setting.find('=');
  if (sign == 0 || sign == std::string::npos)
    throw Failure{fmt::format("`{}` takes NAME=VALUE, not `{}`", flag, setting)};
  const std::string_view name = heap_.text(std::string_view(setting).substr(0, sign));
  try {
    core::Variable variable =
        constant(name, read_value(heap_, setting.substr(sign + 1), flag == "--var-string"));
    variable.has_guessed_type = flag == "--var";
    return variable;
  } catch (const core::Fault& fault) {
    refuse(fmt::format("cannot take the value of `{} {}`", flag, name), fault);
  }
}

}  // namespace wcl::cli
