#include "tests/fuzz/support.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "vm/api/access.h"

namespace wcl::fuzz {
namespace {

bool is_json(const std::string& text) {
  simdjson::dom::parser parser;
  return parser.parse(text).error() == simdjson::SUCCESS;
}

void check_diagnostic(const Diagnostic& diagnostic) {
  const std::string text = diagnostic.to_text();
  require(simdjson::validate_utf8(text), "a diagnostic is UTF-8", text);
  require(std::ranges::none_of(
              text, [](unsigned char byte) { return (byte < ' ' && byte != '\n') || byte == 127; }),
          "a diagnostic holds no control character", text);
  require(is_json(diagnostic.to_json()), "a diagnostic is sound JSON", text);
}

}  // namespace

void require(bool holds, std::string_view promise, std::string_view evidence) {
  if (holds) return;
  std::cerr << "broken: " << promise << '\n' << evidence << '\n';
  std::abort();
}

std::shared_ptr<MemoryFileSystem> split_files(std::string_view input) {
  constexpr std::string_view kMarker = "\n--- file ";
  auto files = std::make_shared<MemoryFileSystem>();
  for (std::string_view name = "main.wcl";;) {
    const std::size_t end = input.find(kMarker);
    files->add(name, std::string(input.substr(0, end)));
    if (end == std::string_view::npos) return files;
    input.remove_prefix(end + kMarker.size());
    name = input.substr(0, input.find('\n'));
    input.remove_prefix(std::min(input.size(), name.size() + 1));
  }
}

Options small_options(std::shared_ptr<const FileSystem> files) {
  return {.lib_paths = {"/lib"},
          .no_default_lib_paths = true,
          .file_system = std::move(files),
          .limits = {.max_iterations = 2'000,
                     .max_memory = 8 << 20,
                     .max_output = 256 << 10,
                     .timeout = std::chrono::milliseconds(500)},
          .jobs = 1};
}

Program compile_verified(const Vm& vm) {
  Program program = vm.compile_file("main.wcl");
  std::ranges::for_each(program.diagnostics(), check_diagnostic);
  if (program.has_errors()) return program;

  // The verifier sees only the code that is kept for a listing.
  Vm keeping = vm;
  detail::Settings settings = detail::Access::settings(vm);
  settings.compile.keep_ir = true;
  detail::Access::configure(keeping, std::move(settings));
  if (const Program kept = keeping.compile_file("main.wcl"); !kept.has_errors()) {
    const core::Image& image = *detail::Access::compiled(kept)->image;
    const std::optional<std::string> problem = core::verify_bytecode(image);
    require(!problem, "the bytecode is sound", problem.value_or(""));
    for (const std::string& listing : {core::list_ir(image), core::list_bytecode(image)})
      require(simdjson::validate_utf8(listing), "a listing is UTF-8", listing);
  }
  return program;
}

std::optional<std::string> check_document(const Document& document) {
  bool has_error = false;
  bool passed_limit = false;
  for (const Diagnostic& diagnostic : document.diagnostics()) {
    check_diagnostic(diagnostic);
    has_error |= diagnostic.severity == Severity::Error;
    passed_limit |= diagnostic.code == "E057" || diagnostic.code == "E028";
  }
  require(has_error == document.has_errors(), "a failure comes with an error");
  if (passed_limit) return std::nullopt;
  if (has_error) return "";

  std::string text;
  std::optional<Diagnostic> refusal;
  for (const Format format : {Format::Yaml, Format::Toml, Format::Json, Format::CompactJson}) {
    text.clear();
    refusal = document.write([&](std::string_view part) { text += part; }, {format});
    require(!refusal || text.empty(), "a refusal comes before the first byte");
    require(simdjson::validate_utf8(text), "the output is UTF-8", text);
  }
  if (refusal) return std::nullopt;
  require(is_json(text), "the output is sound JSON", text);
  return text;
}

}  // namespace wcl::fuzz
