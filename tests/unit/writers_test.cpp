#include <sys/mman.h>

#include <catch2/catch.hpp>
#include <charconv>
#include <cmath>
#include <random>

#include "runtime/formats/output_scalars.h"
#include "runtime/value/operators.h"
#include "workbench.h"

namespace wcl::core {
namespace {

constexpr Format kFormats[] = {Format::Json, Format::CompactJson, Format::Yaml, Format::Toml};

template <typename Write>
std::string collect(Write write) {
  std::string text;
  const Sink sink = [&](std::string_view piece) { text += piece; };
  OutputBuffer buffer(sink);
  buffer.finish(write(buffer, buffer.begin()));
  return text;
}

std::string spell(double number) {
  return collect([&](OutputBuffer& /*buffer*/, char* out) { return write_float(out, number); });
}

std::string significant_digits(std::string text) {
  text.resize(std::min(text.find('e'), text.size()));
  std::erase_if(text, [](char byte) { return byte == '.' || byte == '-'; });
  text.erase(0, text.find_first_not_of('0'));
  return text.erase(text.find_last_not_of('0') + 1);
}

Value table_of(Heap& heap, Value rows, std::uint32_t secret_column = kNone) {
  const Shape* shape = rows.items()[0].as_map().shape;
  auto* columns = heap.array<Column>(shape->size);
  Contents contents;
  for (std::uint32_t column = 0; column < shape->size; ++column) {
    auto* cells = heap.array<Value>(rows.size());
    for (std::uint32_t row = 0; row < rows.size(); ++row)
      contents.add(cells[row] = Fields(rows.items()[row]).value(column));
    columns[column] = {.value_pages = paginate(heap, cells, rows.size()),
                       .is_sensitive = column == secret_column};
  }
  return wrap_table(heap.make(Table{.shape = shape, .columns = columns, .rows = rows.size()}), contents);
}

Value under_key(Heap& heap, Value value) {
  MapBuilder map(heap);
  map.set("k", value);
  return map.finish();
}

TEST_CASE("ints are written as the standard library writes them") {
  std::mt19937_64 random(1);
  std::vector<std::int64_t> numbers = {0, INT64_MIN, INT64_MAX};
  for (std::int64_t power = 1; power < INT64_MAX / 10; power *= 10)
    numbers.insert(numbers.end(), {power - 1, power, -power});
  for (int i = 0; i < 50'000; ++i) numbers.push_back(static_cast<std::int64_t>(random()) >> random() % 64);
  for (const std::int64_t number : numbers)
    REQUIRE(Workbench::print(Value::integer(number)) == std::to_string(number));
}

TEST_CASE("floats have a point, the fewest digits, and read back") {
  CHECK(spell(0.0) == "0.0");
  CHECK(spell(-0.0) == "-0.0");
  CHECK(spell(100) == "100.0");
  CHECK(spell(0.1 + 0.2) == "0.30000000000000004");
  CHECK(spell(1e15) == "1000000000000000.0");
  CHECK(spell(1e21) == "1.0e+21");
  CHECK(spell(-2.5e-10) == "-2.5e-10");
  std::mt19937_64 random(2);
  for (int i = 0; i < 60'000; ++i) {
    const double decimal =
        static_cast<double>(random() >> (10 + random() % 54)) / std::pow(10, random() % 12);
    const double number = i % 3 == 0   ? std::bit_cast<double>(random())
                          : i % 3 == 1 ? decimal
                                       : std::nextafter(decimal, 0);
    if (!std::isfinite(number)) continue;
    const std::string text = spell(number);
    char shortest[32];
    char* end = std::to_chars(shortest, std::end(shortest), number, std::chars_format::scientific).ptr;
    REQUIRE(std::strtod(text.c_str(), nullptr) == number);
    REQUIRE(significant_digits(text) == significant_digits({shortest, end}));
    REQUIRE(text.find('.') != std::string::npos);
  }
}

TEST_CASE("vector and portable escaping agree, also at the end of a page") {
  constexpr std::size_t kSpan = 1 << 16;
  auto* pages = static_cast<char*>(
      mmap(nullptr, 2 * kSpan, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  REQUIRE(mprotect(pages + kSpan, kSpan, PROT_NONE) == 0);
  const std::string_view odd[] = {"\"", "\\", "\n",     "\x1F", {"\0", 1}, "\x7F",   " ",
                                  "!",  "#",  "\u0085", "é",    "\u2028",  "\uFFFE", "😀"};
  std::mt19937 random(3);
  Workbench bench;
  for (int round = 0; round < 5000; ++round) {
    std::string text;
    for (auto left = random() % (round % 50 == 0 ? 3000 : 40); left > 0; --left) {
      text += random() % 8 == 0 ? odd[random() % std::size(odd)] : "a";
    }
    char* start = pages + kSpan - text.size() - random() % 20;
    const std::string_view placed(start, text.copy(start, text.size()));
    for (const Escapes escapes : {Escapes::Json, Escapes::Unprintable}) {
      const std::string fast =
          collect([&](OutputBuffer& to, char* out) { return write_quoted(to, out, placed, escapes); });
      REQUIRE(fast == collect([&](OutputBuffer& to, char* out) {
                return portable::write_any_quoted(to, out, placed, escapes);
              }));
      REQUIRE(bench.parse(fast).text() == text);
    }
  }
  munmap(pages, 2 * kSpan);
}

TEST_CASE_METHOD(Workbench, "each format has its layout") {
  const Value value =
      parse(R"({"a":{"b":{"c":1}},"l":[[1,{"m":null}],[]],"r":[{"x":"on"},{}],"e":{},"n":null})");
  CHECK(print(parse(R"({"a":[1,{}],"b":[]})"), {}) == "{\n  \"a\": [\n    1,\n    {}\n  ],\n  \"b\": []\n}");
  CHECK(print(value, {.format = Format::Yaml}) ==
        "a:\n  b:\n    c: 1\nl:\n  - - 1\n    - m: null\n  - []\nr:\n  - x: \"on\"\n  - {}\ne: {}\n\"n\": "
        "null\n");
  CHECK(print(value, {.format = Format::Toml}) ==
        "l = [[1, {}], []]\n\n[a.b]\nc = 1\n\n[[r]]\nx = \"on\"\n\n[[r]]\n\n[e]\n");
}

TEST_CASE_METHOD(Workbench, "a table prints as the list of its rows") {
  for (const int count : {1, 15, 16, 3000}) {
    std::string json = "[";
    for (int i = 0; i < count; ++i) {
      json += fmt::format(R"({}{{"n":{},"q\"":[{}.5],"{}":"s{}"}})", i > 0 ? "," : "", i, i,
                          std::string(400, 'k'), i);
    }
    const Value rows = parse(json + "]");
    for (const Format format : kFormats) {
      REQUIRE(print(under_key(heap, table_of(heap, rows)), {format}) ==
              print(under_key(heap, rows), {format}));
      const std::string hidden =
          print(under_key(heap, table_of(heap, rows, 2)), {.format = format, .redact = true});
      CHECK(hidden.find("s0") == std::string::npos);
      CHECK(hidden.find("\"<redacted>\"") != std::string::npos);
    }
  }
}

TEST_CASE_METHOD(Workbench, "the output limit is exact, and comes before the first byte") {
  Value deep = parse(R"([-1.7976931348623157e308, "\u0001\u0002", {"\u0003": -9223372036854775808}])");
  for (int level = 0; level < 300; ++level) deep = level % 2 == 0 ? list_of({deep}) : under_key(heap, deep);
  for (const Value value : {deep, parse(R"({"a":1,"a long name that TOML leaves out":null})")}) {
    for (const Format format : kFormats) {
      const std::string text = print(value, {format});
      CHECK(print(value, {.format = format, .max_output = text.size()}) == text);
      CHECK(code_of([&] {
              write_value(value, {.format = format, .max_output = text.size() - 1},
                          [](std::string_view) { FAIL(); });
            }) == "E057");
    }
  }
}

TEST_CASE_METHOD(Workbench, "a value that doubles sixty times is refused") {
  Value value = parse("[1]");
  for (int level = 0; level < 60; ++level) value = list_of({value, value});
  for (const Format format : kFormats)
    CHECK(code_of([&] { print(under_key(heap, value), {format}); }) == "E057");
}

TEST_CASE_METHOD(Workbench, "a chain of blocks is printed up to a depth, and refused past it") {
  const Shape* shape = parse(R"({"next":0})").as_map().shape;
  Value value = Value::integer(1);
  for (int level = 1; level <= 5000; ++level) {
    value = Value::block(heap.make(BlockHead{.shape = shape, .values = heap.make(value)}));
    if (level != 1500 && level != 5000) continue;
    for (const Format format : kFormats)
      CHECK(code_of([&] { print(value, {format}); }) == (level == 1500 ? "none" : "E005"));
  }
}

TEST_CASE_METHOD(Workbench, "TOML names what it cannot hold") {
  CHECK(code_of([&] { print(parse("[1]"), {Format::Toml}); }) == "E058");
  const auto fault =
      fault_of([&] { print(parse(R"({"a":[{},{"b c":{"d":[0,[null]]}}]})"), {Format::Toml}); });
  REQUIRE(fault);
  CHECK(fault->message == "TOML cannot hold the null at `a[1][\"b c\"].d[1][0]`");
}

TEST_CASE_METHOD(Workbench, "the JSON reader refuses what a value cannot hold") {
  const auto [json, code] = GENERATE(table<std::string, std::string>({
      {"[9223372036854775807, -9223372036854775808]", "none"},
      {"[9223372036854775808]", "E058"},
      {R"({"a": -9223372036854775809})", "E058"},
      {"[1, 123456789012345678901234567890]", "E058"},
      {R"([{"a": 1, "b": 2}, {"a": 1, "a": 2}])", "E031"},
      {std::string(512, '[') + std::string(512, ']'), "none"},
      {std::string(513, '[') + std::string(513, ']'), "E005"},
      {std::string(100'000, '[') + std::string(100'000, ']'), "E005"},
      {"", "E001"},
      {"[1,]", "E001"},
      {"{} x", "E001"},
      {"[1e999]", "E058"},
      {"tru", "E001"},
      {"[[1}", "E001"},
      {R"({"a")", "E001"},
      {R"(["\ud800"])", "E001"},
      {R"(["\udc00"])", "E001"},
  }));
  INFO(json.substr(0, 60));
  CHECK(code_of([&, &text = json] { parse(text); }) == code);
}

TEST_CASE_METHOD(Workbench, "malformed JSON is reported with its line") {
  const auto fault = fault_of([&] { parse("{\n  \"a\": 1\n  \"b\": 2\n}"); });
  REQUIRE(fault);
  CHECK_THAT(fault->message, Catch::Contains("line 3"));
}

}  // namespace
}  // namespace wcl::core
