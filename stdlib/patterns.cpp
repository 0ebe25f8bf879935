#include "stdlib/patterns.h"

#include <re2/re2.h>

#include <vector>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"
#include "stdlib/characters.h"

namespace wcl::core {
namespace {

// RE2 does not say what it allocates. These estimates, and a cap on the patterns kept, stand in for that.
constexpr std::uint64_t kBytesForEachPattern = 4096;
constexpr std::uint64_t kBytesForEachInstruction = 128;
constexpr std::size_t kMostPatterns = 2048;

re2::StringPiece piece(std::string_view text) { return {text.empty() ? "" : text.data(), text.size()}; }

// RE2 cannot be interrupted, and at worst takes a step for each instruction and each byte. Under a timeout, a
// search that could outlast it is first tried on ever longer starts of the text, each longer by no more than
// the time that is left would allow at worst.
void rehearse(Budget& budget, const RE2& expression, re2::StringPiece text, std::size_t from,
              std::span<re2::StringPiece> groups) {
  constexpr double kSecondsForEachStep = 5e-9;
  const double worst_for_each_byte =
      kSecondsForEachStep * expression.ProgramSize() * (1 + static_cast<double>(groups.size()) / 8);
  for (std::size_t end = from;;) {
    budget.check_clock();
    const double affordable = std::max(budget.seconds_left(), 0.1) / worst_for_each_byte + 1;
    if (affordable >= static_cast<double>(text.size() - end)) return;
    end += static_cast<std::size_t>(affordable);
    if (!expression.Match(text, from, end, RE2::UNANCHORED, groups.data(), static_cast<int>(groups.size())))
      continue;
    if (groups.empty() || groups[0].data() + groups[0].size() < text.data() + end) return;
  }
}

bool search(Heap& heap, const RE2& expression, re2::StringPiece text, std::size_t from,
            std::span<re2::StringPiece> groups) {
  constexpr std::uint64_t kStepsWorthRehearsal = 10'000'000;
  const std::uint64_t most_steps =
      (text.size() - from + 1) * static_cast<std::uint64_t>(expression.ProgramSize());
  heap.tick(1 + most_steps / 8);
  if (most_steps > kStepsWorthRehearsal) rehearse(heap.budget(), expression, text, from, groups);
  return expression.Match(text, from, text.size(), RE2::UNANCHORED, groups.data(),
                          static_cast<int>(groups.size()));
}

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
  return search(heap_, cache().get(pattern), piece(text), 0, {});
}

std::size_t Patterns::count_groups(std::string_view pattern) {
  return static_cast<std::size_t>(cache().get(pattern).NumberOfCapturingGroups());
}

void Patterns::for_each_match(std::string_view pattern, std::string_view text, std::size_t groups,
                              const std::function<bool(Groups)>& visit) {
  const RE2& expression = cache().get(pattern);
  const re2::StringPiece whole = piece(text);
  std::vector<re2::StringPiece> found(groups + 1);
  std::vector<std::optional<std::string_view>> texts(groups + 1);
  const auto is_inside_character = [&](const char* at) {
    return at < whole.data() + whole.size() && (*at & 0xC0) == 0x80;
  };
  const char* previous_end = nullptr;
  for (std::size_t from = 0; from <= text.size() && search(heap_, expression, whole, from, found);) {
    const char* const end = found[0].data() + found[0].size();
    from = static_cast<std::size_t>(end - whole.data());
    if (found[0].empty()) from += std::max<std::size_t>(size_of_characters(text.substr(from), 1), 1);
    // RE2 also finds an empty match, such as that of `\B`, between the bytes of a character.
    if (std::exchange(previous_end, end) == end || (found[0].empty() && is_inside_character(end))) continue;
    for (std::size_t i = 0; i < found.size(); ++i) {
      texts[i].reset();
      if (found[i].data()) texts[i].emplace(found[i].data(), found[i].size());
    }
    if (!visit(texts)) return;
  }
}

}  // namespace wcl::core
