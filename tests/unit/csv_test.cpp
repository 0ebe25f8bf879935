#include "runtime/formats/csv.h"

#include <catch2/catch.hpp>
#include <random>
#include <set>
#include <thread>
#include <utility>

#include "runtime/formats/csv_cells.h"
#include "runtime/formats/csv_scan.h"
#include "runtime/value/columns.h"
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
  options.most_cells_stored_whole = 0;
  return options;
}

struct Sheet {
  std::string text = "a,b,c\n";
  std::vector<std::string> cells;
  std::vector<std::size_t> offsets;

  void add_row(const std::array<std::string, 3>& row, const std::array<bool, 3>& is_always_quoted = {}) {
    offsets.push_back(text.size());
    for (std::size_t column = 0; column < row.size(); ++column) {
      const bool is_quoted = is_always_quoted[column] ||
                             row[column].find_first_of(",\n") != std::string::npos ||
                             row[column].starts_with('"');
      if (is_quoted) text += '"';
      for (const char byte : row[column]) text.append(byte == '"' && is_quoted ? 2 : 1, byte);
      if (is_quoted) text += '"';
      text += column == 2 ? '\n' : ',';
      cells.push_back(row[column]);
    }
  }
};

// Reads along the rows and then along the columns, since the two take different ways through a column that
// was not kept.
std::size_t count_wrong_cells(const Table& table, const Sheet& sheet) {
  std::size_t wrong = 0;
  for (std::uint32_t i = 0; i < sheet.cells.size(); ++i) {
    if (table.cell(i / 3, i % 3).text() != sheet.cells[i] || table.offset_of(i / 3) != sheet.offsets[i / 3])
      ++wrong;
  }
  std::array<Value, kPageRows> room;
  for (std::uint32_t number = 0; number < 3; ++number) {
    const ColumnView column(table, number);
    for (std::uint32_t page = 0, i = number; page < column.page_count(); ++page) {
      for (const Value cell : column.read(page, room)) {
        if (cell.text() != sheet.cells[std::exchange(i, i + 3)]) ++wrong;
      }
    }
  }
  return wrong;
}

// The first column has 20,000 values, the second no repeats, and the third a few that are nearly alike.
Sheet sheet_of_kinds(int rows, bool is_untidy) {
  using namespace std::string_literals;
  const std::vector<std::string> tidy{
      "", "a", "a\0"s, "sixteen letters.", "sixteen letters.1", "sixteen letters.2", "\u00E9"};
  const std::vector<std::string> untidy{"a\"b", "a\"\"b", "a,b", "a\nb", "\""};
  std::mt19937 random(1);
  Sheet sheet;
  for (int row = 0; row < rows; ++row) {
    const bool is_odd = is_untidy && random() % 300 == 0;
    if (is_odd && random() % 2 == 0) sheet.text += "\n";
    const std::vector<std::string>& choices = is_odd ? untidy : tidy;
    sheet.add_row(
        {fmt::format("p{}", random() % 20'000), std::to_string(row), choices[random() % choices.size()]},
        {is_odd, false, is_odd && random() % 2 == 0});
  }
  return sheet;
}

// One in `rarity` of the bytes needs quotes.
Sheet random_sheet(unsigned seed, std::size_t bytes, unsigned rarity) {
  std::mt19937 random(seed);
  Sheet sheet;
  while (sheet.text.size() < bytes) {
    if (random() % (rarity * 4) == 0) sheet.text += random() % 2 == 0 ? "\n" : ",,\n";
    std::array<std::string, 3> row{"", "x", ""};
    std::array<bool, 3> is_quoted{};
    for (std::size_t column = 0; column < 3; ++column) {
      for (auto left = random() % 90; left > 0; --left)
        row[column] += random() % rarity == 0 ? ",\"\n"[random() % 3] : 'y';
      is_quoted[column] = random() % rarity == 0;
    }
    sheet.add_row(row, is_quoted);
  }
  if (seed % 2 == 0) sheet.text.pop_back();
  return sheet;
}

TEST_CASE("the CSV scanners find what a loop over the bytes finds") {
  const std::string text = random_sheet(1, 9000, 5).text + "\xAC\xA2\x8A" + std::string(5000, '\n');
  const std::string padded = text + std::string(kPadding, '\0');
  const auto size = static_cast<std::uint32_t>(text.size());
  for (std::uint32_t begin = 0, end = size; begin < end; begin += 37, end -= 23) {
    std::vector<std::uint32_t> expected;
    for (std::uint32_t at = begin; at < end; ++at) {
      if (text[at] == ',' || text[at] == '"' || text[at] == '\n') expected.push_back(at);
    }
    std::vector<std::uint32_t> found(end - begin + kCsvStride);
    found.resize(list_structure(padded.data(), begin, end, ',', found.data()));
    REQUIRE(found == expected);
    const std::string_view part = std::string_view(text).substr(begin, end - begin);
    REQUIRE(count_line_ends(part) == static_cast<std::uint32_t>(std::ranges::count(part, '\n')));
  }
}

TEST_CASE_METHOD(CsvBench, "any number of threads reads the cells that were written") {
  const unsigned seed = GENERATE(range(0U, 6U));
  const Sheet sheet = random_sheet(seed, 1'700'000, seed < 4 ? 6 : 100'000);
  for (const unsigned jobs : {1U, 2U, 3U}) {
    CsvOptions options = on_threads(jobs);
    options.is_wanted = [&](std::string_view name) {
      return (static_cast<unsigned>(name[0]) + jobs + seed) % 2 == 0;
    };
    const Table& table = read(sheet.text, options).as_table();
    REQUIRE(table.rows == sheet.offsets.size());
    CHECK(count_wrong_cells(table, sheet) == 0);
  }
}

TEST_CASE_METHOD(CsvBench, "a column with few values is a dictionary, in order of first appearance") {
  const Sheet sheet = sheet_of_kinds(150'000, GENERATE(false, true));
  for (const unsigned jobs : {1U, 2U, 3U}) {
    const Table& table = read(sheet.text, on_threads(jobs)).as_table();
    REQUIRE(table.rows == sheet.offsets.size());
    CHECK(count_wrong_cells(table, sheet) == 0);
    CHECK(ColumnView(table, 1).kind() == ColumnKind::Text);
    for (const std::uint32_t number : {0U, 2U}) {
      const ColumnView column(table, number);
      REQUIRE(column.kind() == ColumnKind::Dictionary);
      std::set<std::string_view> seen;
      std::vector<std::string_view> expected;
      for (std::size_t i = number; i < sheet.cells.size(); i += 3) {
        if (seen.insert(sheet.cells[i]).second) expected.push_back(sheet.cells[i]);
      }
      CHECK(std::ranges::equal(column.dictionary(), expected, {}, &Value::text));
    }
  }
}

TEST_CASE_METHOD(CsvBench, "a column whose values grow many in one part only is text") {
  Sheet sheet;
  for (int row = 0; row < 150'000; ++row) {
    const std::string many = std::to_string(row);
    sheet.add_row({row < 75'000 ? many : "first", row < 75'000 ? "second" : many, "third"});
  }
  for (const unsigned jobs : {2U, 3U}) {
    const Table& table = read(sheet.text, on_threads(jobs)).as_table();
    CHECK(ColumnView(table, 0).kind() == ColumnKind::Text);
    CHECK(ColumnView(table, 1).kind() == ColumnKind::Text);
    CHECK(count_wrong_cells(table, sheet) == 0);
  }
}

TEST_CASE_METHOD(CsvBench, "columns that are not wanted take no memory, and threads read them together") {
  const Sheet sheet = sheet_of_kinds(300'000, false);
  CsvOptions options = on_threads(1);
  options.is_wanted = [](std::string_view /*name*/) { return false; };
  const Table& table = read(sheet.text, options).as_table();
  const std::uint64_t without_columns = budget.used() - sheet.text.size();
  Heap other_heap(budget);
  read_csv(other_heap, file, {});
  CHECK(budget.used() - sheet.text.size() - without_columns > 2 * without_columns);
  std::size_t wrong = 1;
  std::thread other([&] { wrong = count_wrong_cells(table, sheet); });
  CHECK(count_wrong_cells(table, sheet) == 0);
  other.join();
  CHECK(wrong == 0);
}

TEST_CASE_METHOD(CsvBench, "a small file stores the columns that are not wanted as text") {
  const Sheet sheet = sheet_of_kinds(3000, true);
  CsvOptions options;
  options.is_wanted = [](std::string_view name) { return name == "c"; };
  const Table& table = read(sheet.text, options).as_table();
  CHECK((table.columns[0].kind == ColumnKind::Text && table.columns[0].cells));
  CHECK(table.columns[2].kind == ColumnKind::Dictionary);
  CHECK(count_wrong_cells(table, sheet) == 0);
}

TEST_CASE_METHOD(CsvBench, "a column converts as a whole only if each cell does") {
  const unsigned jobs = GENERATE(1U, 3U);
  std::string text = "few,many,half,flag\n";
  constexpr std::uint32_t kRows = 120'000;
  for (std::uint32_t row = 0; row < kRows; ++row)
    text += fmt::format("{},{},{}.5,{}\n", row % 7, row, row, row % 3 == 0);
  const Table& table = read(text, on_threads(jobs)).as_table();
  const std::array<Column, 4> columns{convert_whole_column(heap, table, 0, Tag::Int, jobs).value(),
                                      convert_whole_column(heap, table, 1, Tag::Int, jobs).value(),
                                      convert_whole_column(heap, table, 2, Tag::Float, jobs).value(),
                                      convert_whole_column(heap, table, 3, Tag::Bool, jobs).value()};
  const Table typed{.shape = table.shape, .columns = columns.data(), .rows = kRows};
  std::uint32_t wrong = 0;
  for (std::uint32_t row = 0; row < kRows; ++row) {
    const std::uint32_t page = row / kPageRows;
    const std::uint32_t i = row % kPageRows;
    if (ColumnView(typed, 0).ints(page)[i] != row % 7 || typed.cell(row, 1).as_int() != row ||
        ColumnView(typed, 2).floats(page)[i] != row + 0.5 ||
        ColumnView(typed, 3).bools(page)[i] != (row % 3 == 0))
      ++wrong;
  }
  CHECK(wrong == 0);
  const Table& spoiled = read(text + "x,,\"0,5\",yes\n1,1,1.234,true\n", on_threads(jobs)).as_table();
  CHECK(!convert_whole_column(heap, spoiled, 0, Tag::Int, jobs));
  CHECK(!convert_whole_column(heap, spoiled, 1, Tag::Int, jobs));
  CHECK(!convert_whole_column(heap, spoiled, 2, Tag::Float, jobs));
  CHECK(!convert_whole_column(heap, spoiled, 3, Tag::Bool, jobs));
}

TEST_CASE_METHOD(CsvBench, "the caller is warned only if two separators fit") {
  const auto warnings = [&](std::string_view text, std::optional<char> separator = {}) {
    CsvOptions options;
    options.separator = separator;
    std::string all;
    options.warn = [&](const Fault& warning) {
      all += fmt::format("{}@{}", code_name(warning.code), warning.offset);
    };
    read(text, options);
    return all;
  };
  CHECK(warnings("\nbolt;0,5\nnut;1,25\n") == "W110@1");
  CHECK(warnings("bolt\t0,5\nnut\t1,25\n") == "W110@0");
  CHECK(warnings("bolt;0,5\nnut;1,25\n", ',').empty());
  CHECK(warnings("sep=;\nbolt;0,5\nnut;1,25\n").empty());
  CHECK(warnings("bolt;0,5\nnut;1\n").empty());
  CHECK(warnings("bolt;0,5\nnut,1\n").empty());
  CHECK(warnings("\"bolt;0\",5\n\"nut;1\",25\n").empty());
}

TEST_CASE_METHOD(CsvBench, "rows whose widths make up for each other are refused") {
  CHECK(outcome("a,b\n1,2\n3\n4,5,6\n") == "E018@3");
  CHECK(outcome("a,b\n1,2,3\n4\n") == "E018@2");
  CHECK(outcome("a,b\n1,2,3\n\n") == "E018@2");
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
