#include "stdlib/patterns.h"

#include <re2/re2.h>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/source/source.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

// RE2 does not say what it allocates. These estimates, and a cap on the patterns kept, stand in for that.
constexpr std::uint64_t kBytesForEachPattern = 4096;
constexpr std::uint64_t kBytesForEachInstruction = 128;
constexpr std::size_t kMostPatterns = 2048;

re2::StringPiece piece(std::string_view text) { return {text.empty() ? "" : text.data(), text.size()}; }

}  // namespace

struct Patterns::Cache {
  explicit Cache(Budget& from) : budget(from), compiled(&from) {}
  ~Cache() { budget.refund(charged); }

  const RE2& get(std::string_view pattern) {
    if (last && last->pattern() == pattern) return *last;
    const auto found = compiled.find(pattern);
    last = found == compiled.end() ? compile(pattern) : found->second.get();
    return *last;
  }

  const RE2* compile(std::string_view pattern) {
    budget.check_clock();
    RE2::Options options;
    options.set_log_errors(false);
    auto expression = std::make_unique<RE2>(piece(pattern), options);
    if (!expression->ok()) {
      throw Fault{Code::E050, fmt::format("{} is no valid regular expression", quote(Value::string(pattern))),
                  expression->error().substr(0, expression->error().find(':')) +
                      "; the syntax is RE2's, with no back-references or look-around"};
    }
    if (compiled.size() == kMostPatterns) {
      last = nullptr;
      compiled.clear();
      budget.refund(std::exchange(charged, 0));
    }
    const std::uint64_t bytes =
        kBytesForEachPattern + pattern.size() +
        kBytesForEachInstruction * static_cast<std::uint64_t>(expression->ProgramSize());
    budget.charge(bytes);
    charged += bytes;
    const std::string_view key = expression->pattern();
    return compiled.emplace(key, std::move(expression)).first->second.get();
  }

  Budget& budget;
  HashMap<std::string_view, std::unique_ptr<RE2>, TextHash> compiled;
  const RE2* last = nullptr;
  std::uint64_t charged = 0;
};

Patterns::Patterns(Heap& heap) : heap_(heap) {}
Patterns::~Patterns() = default;

Patterns::Cache& Patterns::cache() {
  if (!cache_) cache_ = std::make_unique<Cache>(heap_.budget());
  return *cache_;
}

bool Patterns::matches(std::string_view pattern, std::string_view text) {
  heap_.tick(text.size() + 1);
  return cache().get(pattern).Match(piece(text), 0, text.size(), RE2::UNANCHORED, nullptr, 0);
}

std::vector<std::optional<std::string_view>> Patterns::capture(std::string_view pattern,
                                                               std::string_view text) {
  heap_.tick(text.size() + 1);
  const RE2& expression = cache().get(pattern);
  const int count = expression.NumberOfCapturingGroups() + 1;
  std::vector<re2::StringPiece> found(static_cast<std::size_t>(count));
  if (!expression.Match(piece(text), 0, text.size(), RE2::UNANCHORED, found.data(), count)) return {};
  std::vector<std::optional<std::string_view>> groups(found.size() - 1);
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (!found[i + 1].data()) continue;
    groups[i] = std::string_view(found[i + 1].data(), found[i + 1].size());
    // `\C` matches one byte, which may be half of a character.
    if (pattern.find("\\C") != std::string_view::npos && !is_utf8(*groups[i])) {
      fail(Code::E050, "group {} of the pattern cuts a character in two", i + 1);
    }
  }
  return groups;
}

}  // namespace wcl::core
