// Reading a document through the public C++ API.
#include <catch2/catch.hpp>
#include <map>
#include <sstream>

#include "support.h"

namespace {

struct Berth {
  std::string name;
  std::optional<double> depth;
  std::vector<std::uint16_t> cranes;
};

}  // namespace

template <>
struct wcl::Reader<Berth> {
  static Berth read(const wcl::Value& v) {
    return {v["name"].get<std::string>(), v["depth"].get<std::optional<double>>(),
            v["cranes"].get<std::vector<std::uint16_t>>()};
  }
};

namespace wcl::test {
namespace {

using Catch::Contains;
using Catch::StartsWith;

constexpr std::string_view kHarbour = R"(open = true
nothing = null
mode = :night
pilot = #east-1
limits = {"a.b": 1, c: 300}
code = "quince" @sensitive
table tides {
  hour: int
  turn: string
  | 6 | "ebb" |
  | 12 | "flood" |
}
@doc("the old one")
berth north {
  name = "North"
  depth = 4
  cranes = [7, 70000]
  light red { }
  light green { }
}
berth south { name = "South", cranes = [] }
office { }
)";

Document harbour() { return Vm().eval(kHarbour); }

std::string written(const Document& document, const WriteOptions& options) {
  std::ostringstream out;
  const std::optional<Diagnostic> refusal = document.write(out, options);
  CHECK(out.fail() == refusal.has_value());
  return out.str() + (refusal ? refusal->code : "");
}

TEST_CASE("api: each type is read as itself") {
  const Document doc = harbour();
  REQUIRE(doc.diagnostics().empty());
  CHECK(doc["open"].as_bool());
  CHECK(doc["nothing"].is_null());
  CHECK(doc["mode"].type() == Type::Symbol);
  CHECK(doc["mode"].as_string() == "night");
  CHECK(doc["pilot"].type() == Type::Identifier);
  CHECK(doc["pilot"].as_string() == "east-1");
  CHECK(doc["berth"]["north"]["depth"].as_int() == 4);
  CHECK(doc["berth"]["north"]["depth"].as_float() == 4.0);
  CHECK(doc["tides"].columns() == std::vector<std::string_view>{"hour", "turn"});
  CHECK(doc["tides"][1]["turn"].as_string() == "flood");
  CHECK(doc["tides"][0].to_json() == R"({"hour":6,"turn":"ebb"})");
  CHECK(doc["limits"].get<std::map<std::string, int>>() ==
        std::map<std::string, int>{{"a.b", 1}, {"c", 300}});
  CHECK(doc["code"].is_sensitive());
  CHECK_FALSE(doc["open"].is_sensitive());

  std::string keys;
  for (const auto [key, value] : doc.root().entries()) keys.append(key).append(" ");
  CHECK(keys == "open nothing mode pilot limits code tides berth office ");
}

TEST_CASE("api: a struct is read through its Reader") {
  const auto south = harbour()["berth"]["south"].get<Berth>();
  CHECK(south.name == "South");
  CHECK_FALSE(south.depth);
  CHECK(south.cranes.empty());
}

TEST_CASE("api: a TypeError names the path and never the value") {
  const Document doc = harbour();
  CHECK_THROWS_AS(doc["open"].as_int(), TypeError);
  CHECK_THROWS_WITH(doc["berth"]["north"].get<Berth>(),
                    StartsWith("berth.north.cranes[1]: expected an int from"));
  CHECK_THROWS_WITH(doc["limits"]["a.b"].as_string(), StartsWith(R"(limits["a.b"]: expected a string)"));
  CHECK_THROWS_WITH(doc["tides"][1]["turn"].as_int(), StartsWith("tides[1].turn:"));
  CHECK_THROWS_WITH(doc["berth"]["nroth"]["depth"].as_int(),
                    StartsWith("berth.nroth:") && Contains("`north`"));
  CHECK_THROWS_WITH(doc["tides"][2].size(), StartsWith("tides[2]:"));
  CHECK_THROWS_WITH(doc["code"].as_int(), !Contains("quince"));
  CHECK_THROWS_WITH(doc.query("berth | .name")[1].as_int(), StartsWith("query(berth | .name)[1]:"));
  CHECK_THROWS_AS(Value().as_int(), TypeError);
}

TEST_CASE("api: get_if and operator[] never throw") {
  const Document doc = harbour();
  CHECK(doc["limits"]["c"].get_if<int>() == 300);
  CHECK_FALSE(doc["limits"]["c"].get_if<std::uint8_t>());
  CHECK_FALSE(doc["open"].get_if<std::string>());
  CHECK_FALSE(doc["open"]["deeper"][3].exists());
  CHECK_FALSE(doc["absent"].get_if<int>());
}

TEST_CASE("api: a block gives its kind, ID, attributes, children, decorators and place") {
  const Document doc = Vm().run(Vm().compile(kHarbour, "harbour.wcl"));
  REQUIRE(doc.blocks().size() == 3);
  CHECK(doc.blocks()[2].kind == "office");
  CHECK(doc.blocks()[2].id.empty());
  REQUIRE(doc.blocks("berth").size() == 2);

  const Block north = doc.blocks("berth")[0];
  CHECK(north.id == "north");
  CHECK(north.file == "harbour.wcl");
  CHECK(north.line == 14);
  CHECK(north.column == 1);
  REQUIRE(north.attributes.size() == 3);
  CHECK(north.attributes[1].first == "depth");
  CHECK(north.attributes[1].second.path() == "berth.north.depth");
  REQUIRE(north.children.size() == 2);
  CHECK(north.children[1].id() == "green");
  CHECK(north.children[1].path() == "berth.north.light.green");
  REQUIRE(north.decorators.size() == 1);
  CHECK(north.decorators[0].name == "doc");
  CHECK(north.decorators[0].arguments.at(0).second.as_string() == "the old one");
}

TEST_CASE("api: a query has diagnostics of its own, and keeps its document alive") {
  const Document names = harbour().query("berth | has(.name) | .name");
  CHECK(names.get<std::vector<std::string>>() == std::vector<std::string>{"North", "South"});
  CHECK(names.query("berth").has_errors());

  const Document doc = harbour();
  CHECK(doc.query("berth | | ").has_errors());
  CHECK(outcome(doc.query("berth | .depth > nowhere")) == "E040");
  CHECK(doc.query("berth | .name == \"\xff\"").has_errors());
  CHECK(doc.diagnostics().empty());
  CHECK(outcome(doc.query("crane")) == "[]");
}

TEST_CASE("api: a faulty document is diagnostics, and has no value") {
  const Document doc = Vm().eval("fine = 1\nbad = nowhere\n");
  CHECK(doc.status() == Status::Invalid);
  REQUIRE(doc.diagnostics().size() == 1);
  const Diagnostic& error = doc.diagnostics()[0];
  CHECK(std::tuple(error.code, error.file, error.line, error.column, error.end_line, error.end_column) ==
        std::tuple("E040", "<text>", 2U, 7U, 2U, 14U));
  CHECK_THAT(error.to_text(),
             Contains("--> <text>:2:7") && Contains("2 | bad = nowhere") && Contains("^^^^^^^"));
  CHECK_THROWS_WITH(doc["fine"].as_int(), Contains("nowhere"));
  CHECK(doc.blocks().empty());
  CHECK(doc.query("*").has_errors());
  CHECK(written(doc, {}) == "E040");
}

TEST_CASE("api: a document is written in each format") {
  const Document doc = Vm().eval("n = [1]\nkey = \"quince\" @sensitive");
  CHECK(written(doc, {}) == "{\n  \"n\": [\n    1\n  ],\n  \"key\": \"quince\"\n}\n");
  CHECK(written(doc, {Format::CompactJson, true}) == "{\"n\":[1],\"key\":\"<redacted>\"}\n");
  CHECK(written(doc, {Format::Yaml}) == "\"n\":\n  - 1\nkey: quince\n");
  CHECK(written(doc, {Format::Toml}) == "n = [1]\nkey = \"quince\"\n");
  CHECK(written(Vm().eval("n = [null]"), {Format::Toml}) == "E058");
  CHECK(written(Vm({.limits = {.max_output = 100}}).eval("n = range(0, 100)"), {}) == "E057");
  CHECK_THROWS_AS(doc.write([](std::string_view) { throw std::range_error("full"); }), std::range_error);
}

TEST_CASE("api: a selection evaluates only what it needs") {
  const Vm vm;
  const Program program = vm.compile("dock d1 { piers = [30, 45] }\nbad = 1 / zero\nkey = \"k\" @sensitive");
  CHECK(outcome(vm.run(program, {}, {.select = "dock#d1.piers[1]"})) == "45");
  CHECK(written(vm.run(program, {}, {.select = "key"}), {.redact = true}) == "\"<redacted>\"\n");
  CHECK(vm.run(program, {}, {.select = "dock.d2"}).status() == Status::NoSuchPath);
  CHECK(vm.run(program, {}, {.select = "dock[["}).status() == Status::NoSuchPath);
  CHECK(vm.run(program, {{"zero", 0}}, {.select = "bad"}).status() == Status::Invalid);
}

TEST_CASE("api: strict makes warnings errors, with their codes") {
  CHECK(evaluate("let spare = 1") == "{}");
  CHECK(evaluate("let spare = 1", {}, {.strict = true}) == "W002");
}

TEST_CASE("api: the merge conflict mode lets the last fragment win") {
  const std::string_view text = "partial dock d { depth = 1, open = true }\npartial dock d { depth = 2 }";
  CHECK(evaluate(text) == "E031");
  CHECK(evaluate(text, {}, {.merge_conflict_mode = ConflictMode::LastWins}) ==
        R"({"dock":{"d":{"depth":2,"open":true}}})");
}

}  // namespace
}  // namespace wcl::test
