// Text that several threads write is the text that one thread writes.
#include <atomic>
#include <catch2/catch.hpp>
#include <random>
#include <stdexcept>
#include <thread>

#include "runtime/formats/csv.h"
#include "runtime/formats/output_size.h"
#include "runtime/platform/ordered_text.h"
#include "workbench.h"

namespace wcl::core {
namespace {

// Most pieces are short, some are empty, and some are longer than what may wait.
void make_piece(unsigned /*thread*/, std::size_t number, const TextTaker& take) {
  const std::size_t parts = number % 37 == 5 ? 40 : number % 3;
  for (std::size_t part = 0; part < parts; ++part)
    take(fmt::format("{}.{}{:>{}}", number, part, ";", number % 37 == 5 ? 50'000 : 90));
}

TEST_CASE("pieces are handed on in order, on the calling thread") {
  constexpr std::size_t kPieces = 300;
  std::string expected;
  for (std::size_t number = 0; number < kPieces; ++number)
    make_piece(0, number, [&](std::string_view text) { expected += text; });
  for (const unsigned threads : {1U, 2U, 7U}) {
    const std::thread::id caller = std::this_thread::get_id();
    std::atomic<std::size_t> waiting = 0;
    std::size_t most_waiting = 0;
    std::atomic<bool> is_on_caller = true;
    std::string text;
    make_text_in_pieces(
        kPieces, threads,
        [&](unsigned thread, std::size_t number, const TextTaker& take) {
          make_piece(thread, number, [&](std::string_view part) {
            waiting += part.size();
            take(part);
          });
        },
        [&](std::string_view part) {
          if (std::this_thread::get_id() != caller) is_on_caller = false;
          most_waiting = std::max(most_waiting, waiting.fetch_sub(part.size()));
          text += part;
        });
    CHECK((text == expected));
    CHECK(is_on_caller);
    CHECK(most_waiting < 1'500'000);
  }
}

TEST_CASE("an exception stops the making of pieces") {
  const unsigned threads = GENERATE(1U, 2U, 7U);
  const std::size_t faulty = GENERATE(0U, 6U, 43U, 299U);
  const auto make_or_throw = [&](unsigned thread, std::size_t number, const TextTaker& take) {
    if (number == faulty) throw std::range_error("piece");
    make_piece(thread, number, take);
  };
  CHECK_THROWS_AS(make_text_in_pieces(300, threads, make_or_throw, [](std::string_view /*text*/) {}),
                  std::range_error);
  std::size_t taken = 0;
  const auto take_or_throw = [&](std::string_view text) {
    if ((taken += text.size()) > faulty * 40'000) throw std::length_error("sink");
  };
  CHECK_THROWS_AS(make_text_in_pieces(300, threads, make_piece, take_or_throw), std::length_error);
}

struct LargeValues : Workbench {
  SourceFile file;

  // A list, a map and a table with many entries, and a list of such lists.
  Value make(unsigned seed) {
    std::mt19937 random(seed);
    std::string items;
    std::string entries;
    std::string rows = "n,text\n";
    for (auto left = 9000 + random() % 4000; left > 0; --left) {
      const std::string text(random() % (left % 1000 == 0 ? 100'000 : 120) + 1, 'x');
      items += fmt::format(R"({{"n": {}, "lines": ["a\n{}", [], {{}}]}},)", left, text);
      entries += fmt::format(R"("k{}": [{}.5, "{}"],)", left, left, text);
      rows += fmt::format("{},{}\n", left, text);
    }
    const Value list = parse("[" + items + "null]");
    decode(file, {.bytes = rows, .owner = {}}, budget);
    std::vector<Value> slices;
    for (std::uint32_t i = 0; i < 70; ++i)
      slices.push_back(slice_of(heap, list, i, i == 30 ? list.size() : i + 1 + i * 2));
    return list_of(
        {list, parse("{" + entries + "\"last\": 1}"), read_csv(heap, file, {}), make_list(heap, slices)});
  }
};

TEST_CASE_METHOD(LargeValues, "any number of threads writes the same text") {
  const Value value = make(GENERATE(1U, 2U));
  for (const Format format : {Format::Json, Format::CompactJson, Format::Yaml, Format::YamlStream}) {
    const Value written = format == Format::YamlStream ? value.items()[0] : value;
    const std::string expected = print(written, {.format = format, .jobs = 1});
    for (const unsigned jobs : {2U, 7U}) {
      CHECK((print(written, {.format = format, .jobs = jobs}) == expected));
      CHECK(code_of([&] {
              print(written, {.format = format, .max_output = expected.size() - 1, .jobs = jobs});
            }) == "E057");
    }
  }
  const OutputSize alone = measure_output(value, false, UINT64_MAX - 1, 1);
  const OutputSize shared = measure_output(value, false, UINT64_MAX - 1, 7);
  CHECK(shared.least == alone.least);
  CHECK(shared.most == alone.most);
}

}  // namespace
}  // namespace wcl::core
