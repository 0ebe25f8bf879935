// The options `strict`, `deny` and `allow`.
#include <catch2/catch.hpp>
#include <stdexcept>
#include <string>

#include "wcl/vm.h"

namespace {

// The code of each diagnostic, with `!` after an error's.
std::string codes(const wcl::Options& options, const std::string& text = "let unused = 1\na = \"${null}\"") {
  const wcl::Document document = wcl::Vm(options).eval(text);
  std::string all;
  for (const wcl::Diagnostic& one : document.diagnostics())
    all += one.code + (one.severity == wcl::Severity::Error ? "! " : " ");
  CHECK(document.has_errors() == (all.find('!') != std::string::npos));
  return all;
}

}  // namespace

TEST_CASE("a code wins over all, and all over strict") {
  CHECK(codes({}) == "W002 W104 ");
  CHECK(codes({.strict = true}) == "W002! W104 ");
  CHECK(codes({.deny = {"all"}, .allow = {"W002"}}) == "W104! ");
  CHECK(codes({.strict = true, .deny = {"null_in_text"}, .allow = {"all"}}) == "W104! ");
  CHECK(codes({.deny = {"W104"}, .allow = {"W104"}}) == "W002 W104! ");
  CHECK_THROWS_AS(wcl::Vm({.allow = {"E040"}}), std::invalid_argument);
}

TEST_CASE("a denied warning is not lost among many others") {
  std::string text;
  for (int i = 0; i < 150; ++i) text += "let unused" + std::to_string(i) + " = 1\n";
  text += "a = \"${null}\"";
  CHECK(codes({.deny = {"W104"}}, text).ends_with("W104! "));
  CHECK(codes({.allow = {"W002"}}, text) == "W104 ");
}
