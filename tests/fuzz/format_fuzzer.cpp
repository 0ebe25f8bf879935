// Text with no syntax error can be formatted, loses nothing by it, and is not changed by a second run.
#include <algorithm>

#include "frontend/format/formatter.h"
#include "frontend/syntax/outline.h"
#include "frontend/syntax/secrets.h"
#include "runtime/fault/fault.h"
#include "tests/fuzz/support.h"

namespace wcl::core {
namespace {

SourceFile decoded(std::string_view text) {
  Budget budget{Limits()};
  SourceFile file;
  decode(file, {text, nullptr}, budget);
  return file;
}

std::string without_layout(std::string_view text) {
  std::string rest(text);
  std::erase_if(rest, [](unsigned char byte) { return byte <= ' ' || byte == ',' || byte == ';'; });
  return rest;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using wcl::fuzz::require;
  SourceFile file;
  try {
    file = decoded(wcl::fuzz::text_of(data, size));
  } catch (const Fault&) {
    return 0;
  }
  const std::vector<TextRange> secrets = sensitive_ranges(file, {});
  require(secrets.empty() || secrets.back().end <= file.text.size(), "what is masked lies within the text");

  const Formatted once = format_file(file);
  require(once.reports.has_errors() == outline_of(file).reports.has_errors(),
          "only a syntax error is refused");
  if (once.reports.has_errors()) return 0;
  require(without_layout(once.text) == without_layout(file.text), "only the layout changes", once.text);
  const Formatted twice = format_file(decoded(once.text));
  require(twice.text == once.text, "formatting again changes nothing", once.text + "\n---\n" + twice.text);
  return 0;
}

}  // namespace wcl::core
