#include "tests/fuzz/questions.h"

#include <simdjson.h>

#include "tests/fuzz/support.h"
#include "vm/api/access.h"
#include "vm/api/path.h"

namespace wcl::fuzz {
namespace {

constexpr unsigned kExplainedDepth = 3;

void require_text(std::string_view text) {
  require(simdjson::validate_utf8(text), "an answer is UTF-8", text);
}

// The values on the way down through the first, or else the last, entry of each.
std::vector<Value> descent(Value value, bool takes_last) {
  constexpr std::size_t kMostSteps = 4;
  std::vector<Value> met;
  while (met.size() < kMostSteps && (value.is_list() || value.is_map()) && value.size() > 0) {
    value = *Value::Iterator(value, takes_last ? value.size() - 1 : 0);
    met.push_back(value);
  }
  return met;
}

void check_reading(const Value& value) {
  const Value absent = value[SIZE_MAX]["nothing"];
  require(!absent.exists() && !absent.get_if<int>(), "what is not there is missing");
  require_text(absent.path());
  require(value.get_if<bool>().has_value() == (value.type() == Type::Bool), "only a bool reads as one");
  require(value.get_if<double>().has_value() == (value.type() == Type::Int || value.type() == Type::Float),
          "only a number reads as one");
  require_text(value.get_if<std::string>().value_or(""));
  if (value.type() == Type::Table) std::ranges::for_each(value.columns(), require_text);
  if (value.type() != Type::Block) return;
  const Block block = value.as_block();
  require(block.kind == value.kind() && block.id == value.id(), "a block has one kind and ID");
  for (const auto& [name, attribute] : block.attributes)
    require(value[name].to_json() == attribute.to_json(), "an attribute has one value", name);
}

void require_same(const Document& answer, const Value& value, std::string_view promise) {
  const std::string wanted = value.to_json() + "\n";
  const std::string got = check_document(answer).value_or(wanted);
  require(got == wanted, promise, value.path() + "\n" + wanted + got);
}

void check_copying(const Document& document) {
  Vm vm(small_options(split_files("")));
  vm.define("copy", [](const Value& value) { return Data(value); });
  require_same(vm.eval("x = copy(given)", {{"given", document.root()}}, {.select = "x"}), document.root(),
               "a value passes through a variable and a host function unchanged");
}

void check_explanations(const Document& document, std::span<const Value> values) {
  const core::Evaluation& evaluation = *detail::Access::outcome(document).evaluation;
  try {
    for (const core::Aspect aspect :
         {core::Aspect::Document, core::Aspect::Scopes, core::Aspect::Dependencies, core::Aspect::Macros})
      require_text(evaluation.list(aspect));
    for (const Value& value : values) {
      const auto text = evaluation.explain(core::parse_path(value.path()).steps, kExplainedDepth);
      require(text.has_value(), "each value has an explanation", value.path());
      require_text(text.value_or(""));
    }
  } catch (const core::Fault& fault) {
    require(fault.code == core::Code::E057, "only a limit stops an explanation", fault.message);
  }
}

}  // namespace

void check_answers(const Vm& vm, const Program& program, const Document& document) {
  std::vector<Value> values = descent(document.root(), false);
  std::ranges::copy(descent(document.root(), true), std::back_inserter(values));
  for (const Value& value : values) {
    check_reading(value);
    require_same(vm.run(program, {}, {.select = value.path()}), value, "a path selects its value");
  }
  check_copying(document);
  check_explanations(document, values);
  for (const Block& block : document.blocks()) require_text(block.kind);
  check_document(document.query("*"));
  require(!document.files_read().empty(), "the entry file was read");
}

}  // namespace wcl::fuzz
