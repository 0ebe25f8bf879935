// Many runs, concurrent runs, and runs that are stopped. `scripts/test --tsan -k api` checks them for races.
#include <malloc.h>
#include <pthread.h>

#include <atomic>
#include <catch2/catch.hpp>
#include <fstream>
#include <latch>
#include <sstream>
#include <thread>

#include "support.h"

namespace wcl::test {
namespace {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || !defined(NDEBUG)
constexpr bool kIsInstrumented = true;
#else
constexpr bool kIsInstrumented = false;
#endif

// It makes IDs, keys, shapes, patterns, indexes and code that only one run can use.
constexpr std::string_view kTenant = R"(
  schema "node" { size: int @min(0), zone: string @default("z") }
  table sizes { n: int, size: int
    | 0 | 10 |
    | 1 | 20 |
    | 2 | 30 |
  }
  for i in range(0, 3) { node ${name}-${i} { size = find(sizes, "n", i).size } }
  keyed = {[name]: ref("${name}-1").size}
  matched = name =~ "^${name}$"
  computed = eval("{${name}: twice(2)}")
  large = query(node | .size == 30 | .zone)
)";

std::string tenant_json(const std::string& name) {
  std::string json =
      R"({"sizes":[{"n":0,"size":10},{"n":1,"size":20},{"n":2,"size":30}],"node":{)"
      R"("@-0":{"size":10,"zone":"z"},"@-1":{"size":20,"zone":"z"},"@-2":{"size":30,"zone":"z"}},)"
      R"("keyed":{"@":20},"matched":true,"computed":{"@":4},"large":["z"]})";
  for (std::size_t at = 0; (at = json.find('@')) != std::string::npos;) json.replace(at, 1, name);
  return json;
}

Vm tenant_vm() {
  return Vm().define("twice", [](int n) { return 2 * n; });
}

// How many of the calls gave false. Catch2's assertions are not for threads.
int failures_on_threads(int rounds, const std::function<bool(int)>& check) {
  constexpr int kThreads = 4;
  std::atomic<int> failures = 0;
  std::latch start(kThreads);
  std::vector<std::jthread> threads;
  threads.reserve(kThreads);
  for (int thread = 0; thread < kThreads; ++thread) {
    threads.emplace_back([&, thread] {
      start.arrive_and_wait();
      for (int round = 0; round < rounds; ++round) failures += check(thread * rounds + round) ? 0 : 1;
    });
  }
  threads.clear();
  return failures;
}

TEST_CASE("api: threads compile with one Vm and run one program") {
  const Vm vm = tenant_vm();
  const Program program = vm.compile(kTenant);
  CHECK(failures_on_threads(200, [&](int number) {
          const std::string name = "t" + std::to_string(number);
          if (number % 7 == 0) return vm.run(program, {{"name", "no id"}}).has_errors();
          const Document doc = vm.run(number % 10 == 0 ? vm.compile(kTenant) : program, {{"name", name}});
          return outcome(doc) == tenant_json(name);
        }) == 0);
}

TEST_CASE("api: threads read, query and write one document") {
  const Vm vm;
  const Program program = vm.compile(R"(
    for i in range(0, 100) { @doc("d") node n${i} { size = i, label = "l${i}", port { n = i } } }
    table sizes { n: int, size: int
      | 1 | 10 |
    }
    wide = map(map(range(0, 100), i => ["k${i}", i]))
  )");
  // Whatever is built on first use is built anew for each document.
  for (int repeat = 0; repeat < 10; ++repeat) {
    const Document doc = vm.run(program);
    const std::string json = outcome(vm.run(program));
    REQUIRE_FALSE(doc.has_errors());
    CHECK(failures_on_threads(10, [&](int number) {
            const std::string n = std::to_string(number);
            std::ostringstream yaml;
            return outcome(doc.query("node | .size == " + n + " | .label")) == "[\"l" + n + "\"]" &&
                   outcome(doc.query("..port | where .n == ref(n" + n + ").size | .n")) == '[' + n + ']' &&
                   doc.query("node | .label =~ \"^l" + n + "$\" | has(@doc)").root().size() == 1 &&
                   outcome(doc.query("table#sizes | .n == 1 | .size")) == "[10]" &&
                   doc["wide"]["k" + n].as_int() == number && doc["node"]["n" + n].as_block().line == 2 &&
                   outcome(doc) == json && !doc.write_yaml(yaml);
          }) == 0);
  }
}

std::size_t resident_bytes() {
  malloc_trim(0);
  std::size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

TEST_CASE("api: memory stays flat over runs with other variables, and over queries") {
  // A sanitizer holds freed memory back, and looks for leaks itself.
  constexpr int kRuns = kIsInstrumented ? 1'000 : 100'000;
  const Vm vm = tenant_vm();
  const Program program = vm.compile(kTenant);
  const Document kept = vm.run(program, {{"name", "kept"}});
  std::size_t settled = 0;
  int failures = 0;
  for (int run = 0; run < kRuns; ++run) {
    if (run == kRuns / 100) settled = resident_bytes();
    const std::string name = "t" + std::to_string(run);
    failures += vm.run(program, {{"name", name}})["keyed"][name].get_if<int>() == 20 ? 0 : 1;
    failures += outcome(kept.query("node | .zone == \"" + name + "\" | .size")) == "[]" ? 0 : 1;
  }
  CHECK(failures == 0);
  // Less than three bytes a run.
  if (!kIsInstrumented) CHECK(resident_bytes() < settled + (256 << 10));
}

// Each would run for minutes, and calls `started` when the work begins.
constexpr std::string_view kEndless[] = {
    R"(let ns = range(0, started(9000))
       x = count(ns, a => count(ns, b => count(ns, c => a + b == c) > 1) > 1))",
    "let fib = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = fib(fib, started(90))",
    R"(let ns = range(0, started(9000))
       for a in ns { for b in ns { for c in ns { if a + b + c < 0 { cell { } } } } })",
    "let ns = range(0, started(200000))\nx = sum(map(ns, n => sort(map(ns, m => m * n % 977))[1]))",
    R"(let text = join(map(range(0, started(200000)), str), " ")
       x = count(range(0, 900000), n => sha256(text + str(n)) == ""))",
};

TEST_CASE("api: another thread cancels a run") {
  for (const std::string_view text : kEndless) {
    CAPTURE(text);
    std::atomic<bool> has_started = false;
    Vm vm({.limits = {.max_iterations = UINT64_MAX, .timeout = std::chrono::seconds(100)}});
    vm.define("started", [&](int n) { return has_started = true, has_started.notify_one(), n; });
    const Program program = vm.compile(text);
    REQUIRE_FALSE(program.has_errors());

    std::stop_source stop;
    std::jthread canceller([&] {
      has_started.wait(false);
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      stop.request_stop();
    });
    const Document doc = vm.run(program, {}, {.stop = stop.get_token()});
    has_started = true;
    has_started.notify_one();
    canceller.join();

    REQUIRE(outcome(doc) == "E057");
    CHECK_THAT(doc.diagnostics().back().message, Catch::Contains("cancelled"));
    CHECK(outcome(vm.eval("x = started(1)")) == R"({"x":1})");
  }
}

TEST_CASE("api: a timeout ends a run") {
  Vm vm({.limits = {.max_iterations = UINT64_MAX, .timeout = std::chrono::milliseconds(50)}});
  vm.define("started", [](int n) { return n; });
  for (const std::string_view text : kEndless) {
    CAPTURE(text);
    CHECK(outcome(vm.eval(text)) == "E057");
  }
}

TEST_CASE("api: a token that is stopped already ends a compile or a run, and spares the program") {
  std::stop_source stop;
  stop.request_stop();
  const Vm vm;
  CHECK(vm.compile("x = 1", "<text>", stop.get_token()).has_errors());
  const Program program = vm.compile("x = 1");
  CHECK(outcome(vm.run(program, {}, {.stop = stop.get_token()})) == "E057");
  CHECK(outcome(vm.run(program)) == R"({"x":1})");

  std::stop_source late;
  const Document doc = vm.eval("dock d { }", {}, {.stop = late.get_token()});
  late.request_stop();
  CHECK(doc.query("dock").root().size() == 1);
}

TEST_CASE("api: a program that passed a limit runs again") {
  const Vm vm({.limits = {.max_iterations = 1000, .max_memory = 4 << 20}});
  const Program program =
      vm.compile("for i in range(0, rounds) { cell { } }\nx = len(map(range(0, size), str))");
  for (int repeat = 0; repeat < 3; ++repeat) {
    CHECK(outcome(vm.run(program, {{"rounds", 1001}, {"size", 1}})) == "E028");
    CHECK(outcome(vm.run(program, {{"rounds", 1}, {"size", 100'000'000}})) == "E057");
    CHECK(vm.run(program, {{"rounds", 1000}, {"size", 1000}})["x"].as_int() == 1000);
  }
}

std::string repeated(std::string_view text, int count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

// What a document gives, or the start of it, when it is evaluated, copied and written in each format.
std::string use_fully(const std::string& text) {
  const Document doc = Vm().eval(text);
  if (doc.has_errors()) return outcome(doc);
  for (const Format format : {Format::Json, Format::Yaml, Format::Toml}) {
    if (const auto refusal = doc.write([](std::string_view) {}, {format})) return refusal->code;
  }
  const Data copy = doc.root();
  return doc.query("..b").has_errors() ? "no answer" : "ok";
}

TEST_CASE("api: the deepest documents need no more than 1 MB of stack") {
  std::string chain = "x = v0\nlet v50000 = 0\n";
  for (int i = 0; i < 50'000; ++i)
    chain += "let v" + std::to_string(i) + " = v" + std::to_string(i + 1) + " + 1\n";
  const auto nested = [](std::string_view open, std::string_view core, std::string_view close, int depth) {
    return repeated(open, depth).append(core) + repeated(close, depth);
  };
  struct Job {
    std::vector<std::pair<std::string, std::string>> cases;
    std::vector<std::string> results{};
  } job{{
      {"x = " + nested("[", "1", "]", 510), "ok"},
      {"x = " + nested("{a: ", "n", "}", 510) + "\nn = 1\nsame = x == x\ntext = to_string(x)", "ok"},
      {"x = " + nested("(1 + ", "n", ")", 250) + "\nn = 1", "ok"},
      {"x = " + nested("abs(", "n", ")", 510) + "\nn = 1", "ok"},
      {"x = " + nested("\"${", "n", "}\"", 250) + "\nn = 1", "ok"},
      {"x = " + nested("map([1], v => ", "v", ")[0]", 160), "ok"},
      {nested("b { ", "x = n", " }", 500) + "\nn = 1", "ok"},
      {"x = " + nested("[", "1", "]", 100'000), "E005"},
      {"x = " + nested("(", "1", ")", 100'000), "E005"},
      {"x = " + nested("-", "n", "", 100'000), "E005"},
      {nested("b { ", "", " }", 100'000), "E005"},
      {"x = reduce(range(0, 100000), [], (list, n) => [list])", "E005"},
      {"x = n" + repeated(" + n", 100'000) + "\nn = 1", "ok"},
      {"let down = (f, n) => f(f, n + 1) + 1\nx = down(down, 0)", "E057"},
      {chain, "ok"},
  }};

  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::size_t{kIsInstrumented ? 16 : 1} << 20);
  const auto work = [](void* argument) -> void* {
    Job& given = *static_cast<Job*>(argument);
    for (const auto& [text, wanted] : given.cases) given.results.push_back(use_fully(text));
    return nullptr;
  };
  pthread_t thread{};
  REQUIRE(pthread_create(&thread, &attributes, work, &job) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  for (std::size_t i = 0; i < job.cases.size(); ++i) {
    CAPTURE(job.cases[i].first.substr(0, 40));
    CHECK(job.results[i] == job.cases[i].second);
  }
}

}  // namespace
}  // namespace wcl::test
