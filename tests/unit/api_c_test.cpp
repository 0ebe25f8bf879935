// The C API.
#include <catch2/catch.hpp>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <thread>

#include "wcl.h"

namespace {

using Catch::Contains;
using Catch::StartsWith;
using Owned = std::unique_ptr<WclDocument, decltype(&wcl_ffi_document_free)>;

Owned own(WclDocument* doc) { return {doc, wcl_ffi_document_free}; }
Owned parse(const char* source, const char* options = nullptr) { return own(wcl_ffi_parse(source, options)); }

std::string take(char* text) {
  std::string copy = text ? text : "NULL";
  wcl_ffi_string_free(text);
  return copy;
}

// The values, or else the code of the first error.
std::string outcome(const Owned& doc) {
  if (!doc) return take(wcl_ffi_last_error());
  const std::string values = take(wcl_ffi_document_values(doc.get()));
  return values.empty() ? take(wcl_ffi_last_error()).substr(0, 4) : values;
}

Owned parse_with(const char* source, WclCallbackFn callback, const void* context) {
  const char* name = "host";
  const auto address = reinterpret_cast<uintptr_t>(context);
  return own(wcl_ffi_parse_with_functions(source, nullptr, &name, &callback, &address, 1));
}

char* give_context(void* context, const char*) {
  return context ? strdup(static_cast<char*>(context)) : nullptr;
}

TEST_CASE("C api: values, blocks and queries") {
  const Owned doc = parse(R"(
    decorator_schema "tag" { target = [block], env: string }
    note = "a \"quoted\" \0 text"
    @tag("prod") dock d1 { depth = 4, crane { tons = 8 } }
    office { }
  )");
  REQUIRE(take(wcl_ffi_document_diagnostics(doc.get())) == "[]");
  CHECK_FALSE(wcl_ffi_document_has_errors(doc.get()));
  CHECK(outcome(doc) ==
        R"({"note":"a \"quoted\" \u0000 text","dock":{"d1":{"depth":4,"crane":{"tons":8}}},"office":{}})");

  const std::string dock =
      R"({"kind":"dock","id":"d1","attributes":{"depth":4},"children":[)"
      R"({"kind":"crane","id":null,"attributes":{"tons":8},"children":[],"decorators":[]}],)"
      R"("decorators":[{"name":"tag","args":{"env":"prod"}}]})";
  const std::string office = R"({"kind":"office","id":null,"attributes":{},"children":[],"decorators":[]})";
  CHECK(take(wcl_ffi_document_blocks(doc.get())) == '[' + dock + ',' + office + ']');
  CHECK(take(wcl_ffi_document_blocks_of_type(doc.get(), "office")) == '[' + office + ']');
  CHECK(take(wcl_ffi_document_blocks_of_type(doc.get(), "")) == "[]");
  CHECK(take(wcl_ffi_document_query(doc.get(), "dock")) == R"({"ok":[)" + dock + "]}");
  CHECK(take(wcl_ffi_document_query(doc.get(), "..crane | .tons")) == R"({"ok":[8]})");
  CHECK(take(wcl_ffi_last_error()) == "NULL");
  CHECK_THAT(take(wcl_ffi_document_query(doc.get(), "dock | |")), StartsWith(R"({"error":"E00)"));
}

TEST_CASE("C api: a faulty document has diagnostics and no values") {
  const Owned doc = parse("let spare = 1\ndock d { a = nowhere }");
  CHECK(wcl_ffi_document_has_errors(doc.get()));
  CHECK(take(wcl_ffi_document_values(doc.get())).empty());
  CHECK_THAT(take(wcl_ffi_last_error()), StartsWith("E040"));
  CHECK_THAT(take(wcl_ffi_document_errors(doc.get())),
             StartsWith(R"([{"severity":"error","code":"E040",)") && Contains(R"("line":2,"column":14,)"));
  CHECK(take(wcl_ffi_document_blocks(doc.get())) == "[]");
  CHECK_THAT(take(wcl_ffi_document_query(doc.get(), "dock")), StartsWith(R"({"error":"E040)"));

  const Owned warned = parse("let spare = 1");
  CHECK(take(wcl_ffi_document_errors(warned.get())) == "[]");
  CHECK_THAT(take(wcl_ffi_document_diagnostics(warned.get())),
             StartsWith(R"([{"severity":"warning","code":"W002")"));
  CHECK(outcome(parse("a = \"\xff\"")) == "E004");
}

TEST_CASE("C api: each option has its effect") {
  struct Row {
    const char *source, *options, *wanted;
  };
  const char* loops = "for a in [1, 2] { for b in [1, 2] { cell { } } }";
  const Row rows[] = {
      {"a = 1", "", R"({"a":1})"},
      {"a = 1", R"({"rootDir": null, "jobs": 2})", R"({"a":1})"},
      {"a = v", R"({"variables": {"v": [2.0, {"k": null}]}})", R"({"a":[2.0,{"k":null}]})"},
      {R"(a = len(import_table("regions.csv")) > 0)", R"({"rootDir": "examples/fleet"})", R"({"a":true})"},
      {R"(a = import_raw("LICENSE"))", R"({"allowImports": false})", "E017"},
      {"import <settings.wcl>", R"({"libPaths": ["examples/fleet"], "noDefaultLibPaths": true})", "{}"},
      {"service s { }", R"({"schemaFiles": ["examples/fleet/schemas.wcl"]})", "E070"},
      {"let spare = 1", R"({"strict": true})", "W002"},
      {"partial d { a = 1 }\npartial d { a = 2 }", R"({"mergeConflictMode": "lastWins"})",
       R"({"d":{"a":2}})"},
      {loops, R"({"maxIterations": 5})", "E028"},
      {loops, R"({"maxLoopIterations": 1})", "E028"},
      {loops, R"({"maxLoopDepth": 1})", "E029"},
      {"macro a() { b() }\nmacro b() { c { } }\na()", R"({"maxMacroDepth": 1})", "E022"},
      {R"(import "examples/fleet/main.wcl")", R"({"maxImportDepth": 1})", "E014"},
      {"a = map(range(0, 1000000), str)", R"({"maxMemory": 1000000})", "E057"},
      {"a = range(0, 100)", R"({"maxOutput": 100})", "E057"},
      {"let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\na = f(f, 90)", R"({"timeout": 0.01})",
       "E057"},
  };
  for (const Row& row : rows) {
    CAPTURE(row.options);
    CHECK(outcome(parse(row.source, row.options)) == row.wanted);
  }
}

TEST_CASE("C api: blocks and answers count against the output limit") {
  const Owned doc = parse("for i in range(0, 50) { cell { } }", R"({"maxOutput": 1000})");
  CHECK(take(wcl_ffi_document_blocks(doc.get())) == "NULL");
  CHECK_THAT(take(wcl_ffi_last_error()), Contains("1000 bytes"));
  CHECK_THAT(take(wcl_ffi_document_query(doc.get(), "cell")), StartsWith(R"({"error":)"));
}

TEST_CASE("C api: malformed options give NULL and a reason") {
  const std::string deep = std::string(5000, '[') + std::string(5000, ']');
  const std::pair<const char*, const char*> rows[] = {
      {"{", "malformed"},
      {"[]", "not an object"},
      {"\xff", "UTF-8"},
      {deep.c_str(), "deep"},
      {R"({"allowImport": false})", "did you mean `allowImports`"},
      {R"({"allowImports": "false"})", "allowImports: expected a bool"},
      {R"({"allowImports": false, "allowImports": true})", "twice"},
      {R"({"maxIterations": -1})", "maxIterations"},
      {R"({"maxLoopDepth": 5000000000})", "maxLoopDepth"},
      {R"({"timeout": -1})", "timeout"},
      {R"({"libPaths": [1]})", "libPaths[0]"},
      {R"({"variables": []})", "variables"},
      {R"({"mergeConflictMode": "last"})", "lastWins"},
  };
  for (const auto& [options, reason] : rows) {
    CHECK_FALSE(parse("a = 1", options));
    CHECK_THAT(take(wcl_ffi_last_error()), StartsWith("bad options") && Contains(reason));
  }
}

TEST_CASE("C api: a null pointer is an error, wherever it is passed") {
  const auto is_refused = [](const void* result, const char* name) {
    CHECK(result == nullptr);
    CHECK_THAT(take(wcl_ffi_last_error()), Contains(name));
  };
  const char* const names[] = {"f", nullptr};
  const WclCallbackFn callbacks[] = {give_context, nullptr};
  is_refused(wcl_ffi_parse(nullptr, nullptr), "source");
  is_refused(wcl_ffi_parse_file(nullptr, nullptr), "path");
  is_refused(wcl_ffi_parse_with_functions("", nullptr, nullptr, callbacks, nullptr, 1), "func_names");
  is_refused(wcl_ffi_parse_with_functions("", nullptr, names, nullptr, nullptr, 1), "func_callbacks");
  is_refused(wcl_ffi_parse_with_functions("", nullptr, names, callbacks, nullptr, 2), "func_names[1]");
  is_refused(wcl_ffi_parse_with_functions("", nullptr, names, callbacks + 1, nullptr, 1),
             "func_callbacks[0]");
  is_refused(wcl_ffi_document_values(nullptr), "func_callbacks[0]");

  const Owned doc = own(wcl_ffi_parse_with_functions("", nullptr, names, callbacks, nullptr, 1));
  REQUIRE(doc);
  for (const auto read : {wcl_ffi_document_values, wcl_ffi_document_errors, wcl_ffi_document_diagnostics,
                          wcl_ffi_document_blocks}) {
    is_refused(read(nullptr), "doc");
  }
  is_refused(wcl_ffi_document_blocks_of_type(nullptr, "kind"), "doc");
  is_refused(wcl_ffi_document_blocks_of_type(doc.get(), nullptr), "kind");
  CHECK_THAT(take(wcl_ffi_document_query(doc.get(), nullptr)), StartsWith(R"({"error":"`query`)"));
  CHECK_THAT(take(wcl_ffi_document_query(nullptr, "*")), StartsWith(R"({"error":)"));
  CHECK(wcl_ffi_document_has_errors(nullptr));
  wcl_ffi_document_free(nullptr);
  wcl_ffi_string_free(nullptr);
}

TEST_CASE("C api: a file is read, and each thread has its own last error") {
  CHECK_THAT(outcome(own(wcl_ffi_parse_file("examples/fleet/main.wcl", nullptr))), Contains(R"("summary":)"));
  CHECK(wcl_ffi_parse_file("absent\xff.wcl", nullptr) == nullptr);
  std::string elsewhere;
  std::jthread([&] {
    elsewhere = take(wcl_ffi_last_error());
    wcl_ffi_parse(nullptr, nullptr);
  }).join();
  CHECK(elsewhere == "NULL");
  CHECK_THAT(take(wcl_ffi_last_error()), Contains("absent") && !Contains("\xff"));
}

TEST_CASE("C api: a callback gets and gives JSON, and may call the library") {
  const WclCallbackFn echo = [](void*, const char* arguments) { return strdup(arguments); };
  CHECK(outcome(parse_with(R"(x = host(1, "a\n", {k: [2.0]}, :s, host()))", echo, nullptr)) ==
        R"({"x":[1,"a\n",{"k":[2.0]},"s",[]]})");
  CHECK(outcome(parse_with("x = host(n => n)", echo, nullptr)) == "E050");
  const WclCallbackFn nested = [](void* source, const char*) {
    return strdup(outcome(parse(static_cast<char*>(source))).c_str());
  };
  CHECK(outcome(parse_with("x = host().y", nested, "y = 6 * 7")) == R"({"x":42})");
}

TEST_CASE("C api: a callback that fails or gives bad JSON is an error at its call") {
  for (const char* result : {"ERR:no luck", "ERR:", "ERR:\xff", "", "{", "1 2", "\"\xff\"", "1e999",
                             "99999999999999999999", static_cast<const char*>(nullptr)}) {
    const Owned doc = parse_with("\nx = host()", give_context, result);
    CHECK_THAT(take(wcl_ffi_document_errors(doc.get())),
               Contains(R"("code":"E056")") && Contains(R"("line":2,)") && !Contains("\xff"));
  }
  CHECK_THAT(take(wcl_ffi_document_errors(parse_with("x = host()", give_context, "ERR:no luck").get())),
             Contains("no luck") && !Contains("ERR:"));
}

TEST_CASE("C api: libraries are listed in the order of search") {
  namespace fs = std::filesystem;
  std::string top = fs::temp_directory_path() / "wcl-libraries-XXXXXX";
  REQUIRE(mkdtemp(top.data()));
  for (const char* name :
       {"/home/wcl/lib/z.wcl", "/all/wcl/lib/b.wcl", "/all/wcl/lib/a.wcl", "/all/wcl/lib/c.txt"}) {
    fs::create_directories(fs::path(top + name).parent_path());
    fs::copy_file("examples/fleet/settings.wcl", top + name);
  }
  setenv("XDG_DATA_HOME", (top + "/home").c_str(), 1);
  setenv("XDG_DATA_DIRS", (top + "/absent:" + top + "/all").c_str(), 1);
  CHECK(take(wcl_ffi_list_libraries()) == R"({"ok":[")" + top + R"(/home/wcl/lib/z.wcl",")" + top +
                                              R"(/all/wcl/lib/a.wcl",")" + top + R"(/all/wcl/lib/b.wcl"]})");
  CHECK(outcome(parse("import <z.wcl>")) == "{}");
  CHECK(outcome(parse("import <z.wcl>", R"({"noDefaultLibPaths": true})")) == "E015");
  CHECK(outcome(parse("let a = 1\nb = \"${null}\"", R"({"deny": ["all"], "allow": ["W002"]})")) == "W104");
  fs::remove_all(top);
}

}  // namespace
