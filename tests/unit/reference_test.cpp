// The pages that are made from the tables of builtins and of codes, and the word lists of the highlighters.
// With WCL_WRITE_REFERENCE set, which scripts/reference does, these tests write them.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <vector>

#include "frontend/syntax/parser/scanner.h"
#include "stdlib/builtin.h"
#include "stdlib/signature.h"
#include "stdlib/types.h"
#include "workbench.h"

namespace wcl::core {
namespace {

constexpr std::string_view kFunctionsHead = R"(# Functions

<!-- Made by scripts/reference from the rows in stdlib/. -->

`f(x, a)` may also be written `x.f(a)`, and a builtin's name can be passed as a function. In a signature, `?` marks a
parameter that may be left out and `...` one that may repeat. A `list` parameter also takes a set, a table or a
tensor's numbers; a `map` parameter a row or a block; a `string` parameter an identifier; and a `number` is an int or a
float. A wrong argument is E050, and a result that overflows or is not finite is E055. No function changes its
arguments.

Results are shown as JSON, or as the [code](diagnostics.md) of the error. The examples run beside these declarations
and these files:

```wcl
@children(["probe"])
schema "service" { port: int }

@doc("The front door.")
service api { port = 8080 }
```

```csv file=ports.csv
name,port
ssh,22
```

```json file=limits.json
{"cpu": 2}
```

```yaml file=limits.yaml
cpu: 2
```

```toml file=limits.toml
cpu = 2
```

```env file=limits.env
CPU=2
```
)";

// In the order of `Topic`.
constexpr std::string_view kTitles[] = {
    "Strings",      "Numbers",    "Lists and sets",  "Functions that take a function",
    "Maps",         "Tables",     "Tensors",         "Conversions and encodings",
    "The document", "Reflection", "Data in and out", "Networks, versions and units"};

constexpr std::string_view kCodesHead = R"(# Diagnostics

<!-- Made by scripts/reference from runtime/fault/codes.h. -->

A code that starts with E is an error, and a document with one prints no result. A code that starts with W is a
warning, which `--strict` turns into an error unless it is a [lint](lints.md). Codes keep their meaning
between releases; the wording of messages may change.

| Code | Cause | Remedy |
|---|---|---|
)";

std::string table_row(std::initializer_list<std::string_view> cells) {
  std::string row = "|";
  for (const std::string_view cell : cells) {
    row += ' ';
    for (const char byte : cell) row += byte == '|' ? std::string("\\|") : std::string(1, byte);
    row += " |";
  }
  return row + '\n';
}

std::string json_member(std::string_view key, std::vector<std::string_view> words) {
  std::ranges::sort(words);
  std::string lines;
  for (const std::string_view word : words)
    lines += fmt::format("{}\n    \"{}\"", lines.empty() ? "" : ",", word);
  return fmt::format("  \"{}\": [{}\n  ]", key, lines);
}

void check_page(const char* path, const std::string& text) {
  if (std::getenv("WCL_WRITE_REFERENCE")) std::ofstream(path) << text;
  std::ostringstream saved;
  saved << std::ifstream(path).rdbuf();
  INFO(path << " is out of date: run scripts/reference");
  CHECK((saved.str() == text));
}

TEST_CASE("the page of functions is current", "[reference]") {
  std::string page(kFunctionsHead);
  for (std::size_t topic = 0; topic < std::size(kTitles); ++topic) {
    page += fmt::format("\n## {}\n\n| Function | Meaning | Example | Result |\n|---|---|---|---|\n",
                        kTitles[topic]);
    for (const Builtin& builtin : all_builtins()) {
      if (builtin.topic != static_cast<Topic>(topic)) continue;
      page += table_row({fmt::format("`{}{}`", builtin.name, builtin.signature), builtin.doc,
                         fmt::format("`{}`", builtin.example), fmt::format("`{}`", builtin.result)});
    }
  }
  check_page("docs/functions.md", page);
}

TEST_CASE("the page of diagnostics is current", "[reference]") {
  std::string page(kCodesHead);
  for (const CodeInfo& code : all_codes()) page += table_row({code.name, code.cause, code.remedy});
  check_page("docs/diagnostics.md", page);
}

TEST_CASE("the word lists of the highlighters are current", "[reference]") {
#define WCL_SPELLING(keyword, text) text,
  const std::vector<std::string_view> keywords = {WCL_KEYWORDS(WCL_SPELLING)};
#undef WCL_SPELLING
  std::vector<std::string_view> builtins;
  for (const Builtin& builtin : all_builtins()) builtins.emplace_back(builtin.name);
  check_page("editors/generator/words.json",
             fmt::format("{{\n{},\n{},\n{}\n}}\n", json_member("keywords", keywords),
                         json_member("types", type_names()), json_member("builtins", builtins)));
}

TEST_CASE_METHOD(Workbench, "each builtin is found by name, and its signature has its arity") {
  for (const Builtin& builtin : all_builtins()) {
    INFO(builtin.name);
    CHECK(find_builtin(builtin.name) == &builtin);
    CHECK(find_builtin(std::string(builtin.name) + "_") == nullptr);
    const Value record = signature_record(heap, builtin.name, builtin.signature, builtin.doc, true);
    const std::uint32_t count = Fields(record).find("params").size();
    const bool repeats = builtin.signature.find("...") != std::string_view::npos;
    CHECK(builtin.min_arguments == count - std::ranges::count(builtin.signature, '?') - (repeats ? 1 : 0));
    CHECK(builtin.max_arguments == (repeats ? Builtin::kAnyNumber : count));
  }
}

TEST_CASE_METHOD(Workbench, "a signature is taken apart at its outer commas") {
  CHECK(
      print(signature_record(heap, "f", "f(a, b?: map(string, int), ...c: fn(x) -> y) -> list(int)", "Doc.",
                             false)) ==
      R"x({"doc":"Doc.","params":[{"name":"a","type":"any","doc":""},{"name":"b","type":"map(string, int)","doc":""},)x"
      R"x({"name":"c","type":"fn(x) -> y","doc":""}],"return_type":"list(int)","return_doc":"",)x"
      R"x("signature":"fn(a, b?: map(string, int), ...c: fn(x) -> y) -> list(int)","is_builtin":false})x");
}

}  // namespace
}  // namespace wcl::core
