#include "bench/jobs.h"

#include <simdjson.h>

#include <memory>
#include <stdexcept>

#include "bench/process.h"
#include "wcl/vm.h"

namespace wcl::bench {
namespace {

struct Input {
  Vm vm;
  std::string entry;
  Variables variables{};
  std::uint64_t bytes = 0;
  std::uint64_t rows = 0;

  Program compile() const { return vm.compile_file(entry); }

  Document run(const Program& program, const Variables& given) const {
    Document document = vm.run(program, given);
    if (!document.has_errors()) return document;
    std::string text = entry + " has errors:\n";
    for (const Diagnostic& diagnostic : document.diagnostics()) text += diagnostic.to_text();
    throw std::runtime_error(text);
  }

  Document evaluate() const { return run(compile(), variables); }
};

using Load = std::function<Input()>;

std::uint64_t discard_output(const Document& document, Format format) {
  std::uint64_t bytes = 0;
  const auto problem = document.write([&](std::string_view text) { bytes += text.size(); }, {format});
  if (problem) throw std::runtime_error(problem->to_text());
  return bytes;
}

Load generated(void (*write)(Draft&), Size size, const Options& base) {
  return [=] {
    Draft draft(size);
    write(draft);
    const auto files = std::make_shared<MemoryFileSystem>();
    std::uint64_t bytes = 0;
    for (auto& [path, text] : draft.files()) {
      bytes += text.size();
      files->add(path, std::move(text));
    }
    Options options = base;
    options.file_system = files;
    return Input{Vm(options), kEntryFile, {}, bytes, static_cast<std::uint64_t>(draft.row_count())};
  };
}

// The engine reports its phases with a run, so each round pays for one, which is not timed.
Task parse_task(const Input& input) {
  const auto timings = std::make_shared<std::vector<Timing>>();
  return {[=] { *timings = input.evaluate().timings(); }, input.bytes, input.rows,
          [=] {
            const auto phase = std::ranges::find(*timings, "parse", &Timing::phase);
            if (phase == timings->end()) throw std::runtime_error("the engine reports no phase `parse`");
            return phase->seconds;
          }};
}

Task compile_task(const Input& input) {
  input.evaluate();
  return {[=] { input.compile(); }, input.bytes, input.rows};
}

Task run_task(const Input& input) {
  return {[input, program = input.compile()] { input.run(program, input.variables); }, input.bytes,
          input.rows};
}

Task write_task(const Input& input, Format format) {
  const Document document = input.evaluate();
  return {[=] { discard_output(document, format); }, discard_output(document, format), input.rows};
}

// Counts bytes read and written together, so that documents of different shapes can be compared.
Task eval_task(const Input& input, Format format) {
  const auto evaluate = [=] { return discard_output(input.evaluate(), format); };
  return {evaluate, input.bytes + evaluate(), input.rows};
}

// One row is one run.
Task rerun_task(const Input& input) {
  return {[input, program = input.compile()] {
            thread_local int round = 0;
            round = (round + 1) % 10'000;
            input.run(program, {{"domain", std::to_string(round) + ".example"}, {"base_port", round}});
          },
          input.bytes, 1};
}

void add_phases(std::vector<Job>& jobs, const std::string& name, const Load& load) {
  jobs.push_back({"parse/" + name, [=] { return parse_task(load()); }, Clock::Phase});
  jobs.push_back({"compile/" + name, [=] { return compile_task(load()); }});
  jobs.push_back({"run/" + name, [=] { return run_task(load()); }});
  jobs.push_back({"json/" + name, [=] { return write_task(load(), Format::CompactJson); }});
}

void add_eval(std::vector<Job>& jobs, const std::string& name, const Load& load,
              Format format = Format::CompactJson) {
  jobs.push_back({"eval/" + name, [=] { return eval_task(load(), format); }});
}

// Runs the `wcl` beside this program on a workload. In the arguments, `%` stands for the file without its
// suffix and `#` for a number that is new each time, so that `set` always has a change to write.
Task command_task(void (*write)(Draft&), Size size, const std::vector<std::string>& arguments) {
  Draft draft(size);
  write(draft);
  const auto folder = std::make_shared<TemporaryFolder>();
  write_files(folder->path(), draft.files());
  const std::string wcl = own_path().replace_filename("wcl");
  const std::string stem = folder->path() / "main";
  run_program({wcl, "eval", stem + ".wcl"}, stem + ".json");
  return {[folder, wcl, stem, arguments, round = 0]() mutable {
            std::vector<std::string> command{wcl};
            for (const std::string& word : arguments) {
              command.push_back(word == "#"      ? std::to_string(++round)
                                : word[0] == '%' ? stem + word.substr(1)
                                                 : word);
            }
            run_program(std::move(command), "/dev/null", arguments.back() == "--profile");
          },
          draft.files()[kEntryFile].size(), static_cast<std::uint64_t>(draft.row_count())};
}

void add_commands(std::vector<Job>& jobs, Size size) {
  const auto add = [&](const std::string& name, const std::vector<std::string>& arguments,
                       void (*write)(Draft&) = write_data) {
    jobs.push_back({"command/" + name, [=] { return command_task(write, size, arguments); }, Clock::Process});
  };
  add("eval", {"eval", "%.wcl"});
  add("fmt", {"fmt", "%.wcl"});
  add("query", {"query", "%.wcl", "service | .public == true", "--format", "json"});
  add("convert-to-yaml", {"convert", "%.wcl", "--to", "yaml"});
  add("convert-from-json", {"convert", "%.json", "--from", "json"});
  // Equal sides are walked to the end.
  add("diff", {"diff", "%.wcl", "%.wcl"});
  add("diff-saved", {"diff", "%.json", "%.wcl"});
  add("eval-expr", {"eval", "%.wcl"}, write_expr);
  add("profile-expr", {"eval", "%.wcl", "--profile"}, write_expr);
  add("set", {"set", "%.wcl", "service#svc-0.replicas", "#"});
}

Variables read_variables(const std::string& path) {
  Variables variables;
  if (path.empty()) return variables;
  simdjson::dom::parser parser;
  simdjson::dom::object object;
  if (const simdjson::error_code error = parser.load(path).get(object)) {
    throw std::runtime_error(path + ": " + simdjson::error_message(error));
  }
  for (const auto [key, value] : object) {
    variables.push_back({std::string(key), Data::json(simdjson::to_string(value))});
  }
  return variables;
}

}  // namespace

std::vector<Job> generated_jobs(Size size, const Options& options) {
  std::vector<Job> jobs;
  for (const auto& [name, write] : headline_workloads()) {
    add_phases(jobs, std::string(name), generated(write, size, options));
    add_eval(jobs, std::string(name), generated(write, size, options));
  }
  for (const auto& [name, write] : shape_workloads()) {
    add_eval(jobs, std::string(name), generated(write, size, options));
  }

  const Load data = generated(write_data, size, options);
  constexpr std::pair<const char*, Format> kOutputs[] = {
      {"pretty-json", Format::Json}, {"yaml", Format::Yaml}, {"toml", Format::Toml}};
  for (const auto& output : kOutputs) {
    jobs.push_back({output.first + std::string("/data"), [=] { return write_task(data(), output.second); }});
    add_eval(jobs, output.first, data, output.second);
  }

  const Load expr = generated(write_expr, size, options);
  const Load ten_blocks = generated(write_ten_blocks, size, options);
  jobs.push_back({"rerun/expr", [=] { return rerun_task(expr()); }});
  for (const int threads : {1, 2}) {
    jobs.push_back({"rerun/ten-blocks", [=] { return rerun_task(ten_blocks()); }, Clock::Call, threads});
  }
  add_commands(jobs, size);
  for (Job& job : data_jobs(size, options)) jobs.push_back(std::move(job));
  return jobs;
}

std::vector<Job> file_jobs(const std::string& path, const std::string& variables_file,
                           const Options& options) {
  Input input{Vm(options), path, read_variables(variables_file)};
  for (const std::string& file : input.evaluate().files_read())
    input.bytes += std::filesystem::file_size(file);

  std::vector<Job> jobs;
  add_phases(jobs, path, [=] { return input; });
  add_eval(jobs, path, [=] { return input; });
  return jobs;
}

}  // namespace wcl::bench
