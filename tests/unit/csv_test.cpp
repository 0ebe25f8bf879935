#include "runtime/formats/csv.h"

#include <catch2/catch.hpp>
#include <random>

#include "runtime/formats/csv_cells.h"
#include "runtime/formats/csv_scan.h"
#include "workbench.h"

namespace wcl::core {
namespace {

struct CsvBench : Workbench {
  SourceFile file;

  Value read(std::string_view text, const CsvOptions& options = {}) {
    decode(file, {.bytes = text, .owner = {}}, budget);
    return read_csv(heap, file, options);
  }

  // The rows as JSON, or the fault with its line.
  std::string outcome(std::string_view text, const CsvOptions& options = {}) {
    std::string result;
    const auto fault = fault_of([&] { result = print(read(text, options)); });
    return fault ? fmt::format("{}@{}", code_name(fault->code), position_of(file.text, fault->offset).line)
                 : result;
  }
};

CsvOptions on_threads(unsigned jobs) {
  CsvOptions options;
  options.jobs = jobs;
  return options;
}

struct Sheet {
  std::string text = "a,b,c\n";
  std::vector<std::string> cells;
  std::vector<std::size_t> offsets;
};

// One in `rarity` of the bytes needs quotes.
Sheet random_sheet(unsigned seed, std::size_t bytes, unsigned rarity) {
  std::mt19937 random(seed);
  Sheet sheet;
  while (sheet.text.size() < bytes) {
    if (random() % (rarity * 4) == 0) sheet.text += random() % 2 == 0 ? "\n" : ",,\n";
    sheet.offsets.push_back(sheet.text.size());
    for (int column = 0; column < 3; ++column) {
      std::string cell = column == 1 ? "x" : "";
      for (auto left = random() % 90; left > 0; --left)
        cell += random() % rarity == 0 ? ",\"\n"[random() % 3] : 'y';
      const bool is_quoted = cell.find_first_of(",\"\n") != std::string::npos || random() % 9 == 0;
      if (is_quoted) sheet.text += '"';
      for (const char byte : cell) sheet.text.append(byte == '"' ? 2 : 1, byte);
      if (is_quoted) sheet.text += '"';
      sheet.text += column == 2 ? '\n' : ',';
      sheet.cells.push_back(cell);
    }
  }
  if (seed % 2 == 0) sheet.text.pop_back();
  return sheet;
}

TEST_CASE("vector and portable CSV scanning agree") {
  const std::string text = random_sheet(1, 20'000, 5).text + std::string(5000, '\n');
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at + kCsvStride < end; at += 37) {
    REQUIRE(mark_structure(at, ',') == portable::mark_structure(at, ','));
    REQUIRE(count_line_ends(at, end) == portable::count_line_ends(at, end));
  }
}

TEST_CASE_METHOD(CsvBench, "any number of threads reads the cells that were written") {
  const unsigned seed = GENERATE(range(0U, 6U));
  const Sheet sheet = random_sheet(seed, 1'700'000, seed < 4 ? 6 : 100'000);
  for (const unsigned jobs : {1U, 2U, 3U}) {
    const Table& table = read(sheet.text, on_threads(jobs)).as_table();
    REQUIRE(table.rows == sheet.offsets.size());
    std::size_t wrong = 0;
    for (std::uint32_t i = 0; i < sheet.cells.size(); ++i) {
      if (table.cell(i / 3, i % 3).text() != sheet.cells[i] || table.offset_of(i / 3) != sheet.offsets[i / 3])
        ++wrong;
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE_METHOD(CsvBench, "any number of threads reports the first fault") {
  const Sheet sheet = random_sheet(7, 1'700'000, GENERATE(6U, 100'000U));
  for (const std::size_t tenth : {1U, 6U, 9U}) {
    const std::size_t first = sheet.offsets[sheet.offsets.size() * tenth / 10];
    std::string text = sheet.text + "\"open";
    text.insert(first, "short\n");
    const std::string expected = fmt::format("E018@{}", position_of(text, first).line);
    for (const unsigned jobs : {1U, 2U, 3U}) CHECK(outcome(text, on_threads(jobs)) == expected);
  }
}

TEST_CASE_METHOD(CsvBench, "a quoted cell may span the parts of all threads") {
  const std::string cell(2'000'000, '\n');
  const Value rows = read("a\n\"" + cell + "\"\nlast", on_threads(3));
  REQUIRE(rows.size() == 2);
  CHECK(rows.as_table().cell(0, 0).size() == cell.size());
  CHECK(rows.as_table().cell(1, 0).text() == "last");
}

TEST_CASE_METHOD(CsvBench, "odd CSV files are read or refused") {
  CHECK(outcome("") == "[]");
  CHECK(outcome("\n\n") == "[]");
  CHECK(outcome("a,b") == "[]");
  CHECK(outcome("a,b\n1,") == R"([{"a":"1","b":""}])");
  CHECK(outcome("a,b\n1,\"\"") == R"([{"a":"1","b":""}])");
  CHECK(outcome(";;\n\na;b\n  \n;;;;\n1;2\n") == R"([{"a":"1","b":"2"}])");
  CHECK(outcome("\"a,b\";c\n1;2\n") == R"([{"a,b":"1","c":"2"}])");
  CHECK(outcome("\"a\"\",b\";c\n1;2\n") == R"([{"a\",b":"1","c":"2"}])");
  CHECK(outcome("size 2\";c\n3\" nail;2\n") == R"([{"size 2\"":"3\" nail","c":"2"}])");
  CHECK(outcome("SEP=|\na|b\n\"1\" |2\n") == R"([{"a":"1","b":"2"}])");
  CHECK(outcome("\u00A0a ,b\n1,2\n") == R"([{"a":"1","b":"2"}])");
  CHECK(outcome(std::string_view("name\nx\0y\n", 9)) == R"([{"name":"x\u0000y"}])");
  CHECK(outcome("a,b\n\"1\"x,2\n") == "E018@2");
  CHECK(outcome("a,b\n\"1\" \"\",2\n") == "E018@2");
  CHECK(outcome("a,b\n\"1\n\",2\n3,4,\n") == "E018@4");
  CHECK(outcome("a,b\n1,\"2\"\"") == "E018@2");
  CHECK(outcome("Stock\na,b\n1,2\n") == "E018@2");
  CHECK(outcome("Stock,,\na,b,c\n") == "E018@1");
}

TEST_CASE_METHOD(Workbench, "cells convert by the separator and the decimal mark") {
  struct Example {
    std::string_view text;
    Tag wanted;
    char separator;
    char decimal;
    std::string_view expected;
  };
  constexpr Tag kInt = Tag::Int, kFloat = Tag::Float;
  constexpr Example kExamples[] = {
      {"\u00A0+007 ", kInt, ',', 0, "7"},
      {" ", kInt, ',', 0, "empty"},
      {"-", kInt, ',', 0, "failed"},
      {"+", kFloat, ',', 0, "failed"},
      {"+-1", kInt, ',', 0, "failed"},
      {"1e3", kInt, ',', 0, "failed"},
      {"9223372036854775808", kInt, ',', 0, "failed"},
      {"1,234", kInt, ',', 0, "failed"},
      {"1,234", kInt, ',', '.', "1234"},
      {"1,234", kInt, ',', ',', "failed"},
      {"-1.234.567", kInt, ';', ',', "-1234567"},
      {"1\u202F234,5", kFloat, ';', ',', "1234.5"},
      {"1'234.5", kFloat, ';', '.', "1234.5"},
      {"1 234", kFloat, ';', 0, "failed"},
      {"1,234.5", kFloat, ',', 0, "failed"},
      {"1,23,456", kFloat, ',', '.', "failed"},
      {"1,234 567", kFloat, ',', '.', "failed"},
      {"1.234", kFloat, ',', 0, "1.234"},
      {"1.234", kFloat, ';', 0, "failed"},
      {"0.234", kFloat, ';', 0, "0.234"},
      {"0,234", kFloat, ';', '.', "failed"},
      {"1234,567", kFloat, ';', 0, "1234.567"},
      {"1,2345", kFloat, ';', 0, "1.2345"},
      {"1.5", kFloat, ';', ',', "failed"},
      {"1,234E+02", kFloat, ';', 0, "123.4"},
      {"-,5", kFloat, ';', 0, "-0.5"},
      {"3", kFloat, ',', 0, "3.0"},
      {"nan", kFloat, ',', 0, "failed"},
      {"-inf", kFloat, ',', 0, "failed"},
      {"1e999", kFloat, ',', 0, "failed"},
      {"12%", kFloat, ',', 0, "failed"},
      {" False", Tag::Bool, ',', 0, "false"},
      {"1", Tag::Bool, ',', 0, "failed"},
  };
  for (const Example& example : kExamples) {
    INFO(example.text);
    std::string_view problem;
    const Table table{.separator = example.separator, .decimal = example.decimal};
    const Value cell = CellConverter(table, 0).convert(example.text, example.wanted, problem);
    CHECK((cell.is(Tag::Failed)  ? "failed"
           : cell.is(Tag::Empty) ? "empty"
                                 : print(cell)) == example.expected);
  }
}

}  // namespace
}  // namespace wcl::core
