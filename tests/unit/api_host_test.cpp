// What the host gives a document: variables, functions and files.
#include <algorithm>
#include <catch2/catch.hpp>
#include <filesystem>
#include <limits>
#include <map>

#include "support.h"

namespace wcl::test {
namespace {

using Catch::Contains;
using Files = std::initializer_list<std::pair<std::string_view, std::string_view>>;
using Paths = std::vector<std::string>;

std::string first_message(const Document& document) { return document.diagnostics().at(0).message; }

Paths sorted(Paths paths) {
  std::ranges::sort(paths);
  return paths;
}

TEST_CASE("api: variables take each kind of data") {
  const Variables variables = {{"a", nullptr},
                               {"b", true},
                               {"c", 1},
                               {"c", 3U},
                               {"d", 2.0},
                               {"e", "text"},
                               {"f", std::vector{1, 2}},
                               {"g", std::map<std::string, std::optional<int>>{{"k", std::nullopt}}},
                               {"h", Data::list({1, "two", Data::map({{"z", 1}, {"y", 2}})})},
                               {"i", Data::json(R"({"n": [1.5]})")}};
  CHECK(evaluate("x = [a, b, c, d, e, f, g, h, i]", variables) ==
        R"({"x":[null,true,3,2.0,"text",[1,2],{"k":null},[1,"two",{"z":1,"y":2}],{"n":[1.5]}]})");
  CHECK(evaluate("x = v.dock.d.n", {{"v", Vm().eval("dock d { n = 4 }").root()}}) == R"({"x":4})");
}

TEST_CASE("api: data that no document can hold is a diagnostic") {
  const auto taking = [](Data data) { return evaluate("x = v", {{"v", std::move(data)}}); };
  CHECK(taking("\xff") == "E004");
  CHECK(taking(std::numeric_limits<double>::infinity()) == "E055");
  CHECK(taking(std::numeric_limits<std::uint64_t>::max()) == "E058");
  CHECK(taking(Data::map({{"k", 1}, {"k", 2}})) == "E031");
  CHECK(taking(Data::json("{")) == "E001");
  Data deep = 1;
  for (int i = 0; i < 600; ++i) deep = Data::list({deep});
  CHECK(taking(deep) == "E005");
  CHECK(Vm().eval("x = 1", {{"\xff", 1}}).diagnostics().at(0).to_json().find('\xff') == std::string::npos);
}

TEST_CASE("api: one program with other variables equals a fresh evaluation") {
  constexpr std::string_view kText = R"(
    let count = 1
    schema "node" { size: int @default(count * 10) }
    macro probe(target) { check { of = target } }
    if large { cache { } } else { mode = "small" }
    for i in range(0, count) { node ${prefix}-${i} { probe(i) } }
    nodes = map(query(node), n => n.id)
    keyed = {[prefix]: len(nodes)}
    share = 12 / count
  )";
  const std::vector<Variables> sets = {{{"large", false}, {"prefix", "a"}},
                                       {{"large", true}, {"count", 3}, {"prefix", "b"}},
                                       {{"large", true}, {"count", 0}, {"prefix", "c"}},
                                       {{"large", "no"}, {"prefix", "d"}},
                                       {}};
  const Vm vm;
  const Program program = vm.compile(kText);
  std::vector<Document> kept;
  for (std::size_t i = 0; i < 2 * sets.size(); ++i) kept.push_back(vm.run(program, sets[i % sets.size()]));
  for (std::size_t i = 0; i < kept.size(); ++i) {
    CHECK(outcome(kept[i]) == evaluate(kText, sets[i % sets.size()], {.optimize = false}));
  }
  CHECK(outcome(kept[0]) == R"({"mode":"small","node":{"a-0":{"check":{"of":0},"size":10}},)"
                            R"("nodes":["a-0"],"keyed":{"a":1},"share":12})");
  CHECK(kept[1]["nodes"].to_json() == R"(["b-0","b-1","b-2"])");
  CHECK(kept[1]["cache"].exists());
  CHECK(outcome(kept[2]) == "E051");
}

TEST_CASE("api: runs share the program's constants, and outlive it and its text") {
  std::vector<Document> runs;
  {
    std::string text = "motto = \"a text that is long enough to be stored apart\"\nn = v";
    const Vm vm;
    const Program program = vm.compile(text);
    text.assign(text.size(), '?');
    runs = {vm.run(program, {{"v", std::string(40, 'x')}}), vm.run(program, {{"v", 2}})};
  }
  CHECK(runs[0]["motto"].as_string() == "a text that is long enough to be stored apart");
  CHECK(runs[0]["motto"].as_string().data() == runs[1]["motto"].as_string().data());
  CHECK(runs[0]["n"].as_string() == std::string(40, 'x'));
}

TEST_CASE("api: host functions take typed arguments") {
  Vm vm;
  vm.define("repeat", [](const std::string& text, std::optional<int> times) {
      return std::vector<std::string>(static_cast<std::size_t>(times.value_or(2)), text);
    }).define("arity", [](Arguments arguments) { return arguments.size(); });
  vm.define("note", [] {}).define("depth_of", [](const Value& dock) { return dock["depth"]; });

  CHECK(
      outcome(vm.eval(R"(x = [repeat("a"), "b".repeat(1), arity(1, [], null), note(), map([1], arity)])")) ==
      R"({"x":[["a","a"],["b"],3,null,[1]]})");
  CHECK(outcome(vm.eval("x = depth_of(d1)\ndock d1 { depth = 2 + 2 }")) ==
        R"({"x":4,"dock":{"d1":{"depth":4}}})");
  CHECK(outcome(vm.eval("x = repeat()")) == "E050");
  CHECK(outcome(vm.eval("x = depth_of({depth: n => n})")) == "E050");
  const Document wrong = vm.eval(R"(x = repeat("a", "b"))");
  CHECK(outcome(wrong) == "E050");
  CHECK_THAT(first_message(wrong), Contains("`repeat`") && Contains("argument 2"));
}

TEST_CASE("api: a host function has a signature") {
  Vm vm;
  vm.define("made", [](std::string_view, std::optional<double>) { return std::vector<int>(); });
  vm.define("given", [](int n) { return n; }, {"(n: int) -> int", "The same."});
  CHECK_THAT(std::string(vm.eval("x = fn_signature(made).signature")["x"].as_string()),
             Contains("(arg1: string, arg2?: float) -> list(int)"));
  CHECK(outcome(vm.eval("x = [fn_signature(given).doc, fn_signature(given).return_type]")) ==
        R"({"x":["The same.","int"]})");
}

TEST_CASE("api: a program keeps the functions that it was compiled with, and calls them at each run") {
  Vm vm;
  const Program before = vm.compile("declare next() -> int\nx = next()");
  vm.define("next", [count = 0]() mutable { return ++count; });
  const Program counting = vm.compile("x = next()");
  vm.define("next", [] { return "replaced"; }).define("upper", [](const Value&) { return "mine"; });
  CHECK(outcome(vm.run(before)) == "E053");
  const std::int64_t first = vm.run(counting)["x"].as_int();
  CHECK(vm.run(counting)["x"].as_int() > first);
  CHECK(outcome(vm.eval(R"(x = [next(), upper("a")])")) == R"({"x":["replaced","mine"]})");
}

TEST_CASE("api: a host function's exception or bad result is a diagnostic at its call") {
  Vm vm;
  vm.define("sealed", []() -> int { throw std::runtime_error("the vault is sealed\x1b\xff"); });
  vm.define("odd", []() -> int { throw 7; });
  vm.define("garbled", [] { return "\xff"; });
  const Document doc = vm.eval("a = 1\nb = sealed()\nc = odd()\nd = garbled()\ne = b + 1");
  REQUIRE(outcome(doc) == "E056 E056 E056");
  CHECK_THAT(first_message(doc), Contains("the vault is sealed") && !Contains("\x1b") && !Contains("\xff"));
  CHECK(doc.diagnostics()[0].line == 2);
  CHECK(outcome(vm.eval("a = 1")) == R"({"a":1})");
}

TEST_CASE("api: a host function may call the Vm again, and run the program that called it") {
  Vm vm;
  std::optional<Program> program;
  vm.define("factorial", [&](int n) { return vm.run(*program, {{"n", n}})["x"].as_int(); });
  vm.define("inner", [&](std::string_view text) { return Data(vm.eval(text)["x"]); });
  program = vm.compile("x = n == 0 ? 1 : n * factorial(n - 1)");
  CHECK(outcome(vm.run(*program, {{"n", 10}})) == R"({"x":3628800})");
  CHECK(outcome(vm.eval(R"(x = map([1, 2], n => inner("x = [${n}]")))")) == R"({"x":[[1],[2]]})");
  CHECK_THAT(first_message(vm.eval(R"(x = inner("x = nowhere"))")), Contains("nowhere"));
}

TEST_CASE("api: every kind of import goes through the file system") {
  const auto files = std::make_shared<MemoryFileSystem>(Files{
      {"app/main.wcl",
       "import \"parts/*.wcl\"\nimport <units.wcl>\nrows = import_table(\"t.csv\")\nnote = import_raw(name)"},
      {"app/parts/b.wcl", "b = 2"},
      {"app/parts/a.wcl", "a = 1"},
      {"app/t.csv", "k\nv\n"},
      {"app/note.txt", "first"},
      {"lib/units.wcl", "unit = \"m\""}});
  const Vm vm({.lib_paths = {"/lib"}, .no_default_lib_paths = true, .file_system = files});
  const Program program = vm.compile_file("app/main.wcl");
  const Document doc = vm.run(program, {{"name", "note.txt"}});
  CHECK(outcome(doc) == R"({"a":1,"b":2,"unit":"m","rows":[{"k":"v"}],"note":"first"})");
  CHECK(sorted(doc.files_read()) == Paths{"/app/main.wcl", "/app/note.txt", "/app/parts/a.wcl",
                                          "/app/parts/b.wcl", "/app/t.csv", "/lib/units.wcl"});
  CHECK(doc.folders_read() == Paths{"/app/parts"});

  // A computed path is read again, and an `import` is not.
  files->add("app/note.txt", "second");
  files->add("app/parts/a.wcl", "a = 100");
  CHECK(outcome(vm.run(program, {{"name", "note.txt"}})) ==
        R"({"a":1,"b":2,"unit":"m","rows":[{"k":"v"}],"note":"second"})");
  CHECK(doc["note"].as_string() == "first");
  CHECK(outcome(vm.run(program, {{"name", "../lib/units.wcl"}})) == "E011");
  CHECK(vm.compile_file("app/absent.wcl").status() == Status::Unreadable);
  CHECK(vm.eval_file("app").status() == Status::Unreadable);
}

class FailingFileSystem final : public FileSystem {
 public:
  FileContent read(const std::string&, std::error_code&) const override { return fail<FileContent>(); }
  std::vector<FolderEntry> list(const std::string&, std::error_code&) const override {
    return fail<std::vector<FolderEntry>>();
  }
  std::string resolve(const std::string& path, std::error_code&) const override {
    return (std::filesystem::path("/") / path).lexically_normal();
  }

  mutable int reads = 0;

 private:
  template <typename T>
  T fail() const {
    ++reads;
    throw std::runtime_error("offline");
  }
};

// The tests run in the project's top folder, so each of these would succeed on the disk.
constexpr std::string_view kDiskReaders[] = {
    R"(import "examples/fleet/settings.wcl")",
    R"(import "examples/fleet/sett*.wcl")",
    R"(import <settings.wcl>)",
    R"(x = import_raw("LICENSE"))",
    R"(x = import_raw(upper("license")))",
    R"(x = import_table("examples/fleet/regions.csv"))",
    R"wcl(x = eval("import_raw(\"LICENSE\")"))wcl",
};

TEST_CASE("api: with imports off, or files in memory, no document reads the disk") {
  const auto failing = std::make_shared<FailingFileSystem>();
  for (const std::string_view text : kDiskReaders) {
    CAPTURE(text);
    Options options{.lib_paths = {"examples/fleet"}};
    CHECK_FALSE(Vm(options).eval(text).has_errors());
    options.file_system = std::make_shared<MemoryFileSystem>();
    const Document in_memory = Vm(options).eval(text);
    CHECK(in_memory.has_errors());
    CHECK(in_memory.files_read().empty());
    options.file_system = failing;
    options.allow_imports = false;
    CHECK(outcome(Vm(options).eval(text)) == "E017");
  }
  const Document doc = Vm({.allow_imports = false, .file_system = failing}).eval("dock d { n = 1 }");
  CHECK(outcome(doc.query(R"(dock | .n == import_raw("LICENSE"))")) == "E017");
  CHECK(failing->reads == 0);
}

TEST_CASE("api: a file system that throws gives a diagnostic") {
  const Vm vm({.file_system = std::make_shared<FailingFileSystem>()});
  CHECK(vm.eval_file("main.wcl").status() == Status::Unreadable);
  for (const std::string_view text : kDiskReaders) CHECK(vm.eval(text).status() == Status::Invalid);
  CHECK(vm.eval(R"(import? "other.wcl")").status() == Status::Invalid);
}

}  // namespace
}  // namespace wcl::test
