#include "vm/api/path.h"

#include <algorithm>
#include <charconv>

#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::core {
namespace {

constexpr std::string_view kDelimiters = ".#[]\" \t\n";

class PathParser {
 public:
  explicit PathParser(std::string_view text) : rest_(text) {}

  std::vector<PathStep> parse() {
    std::vector<PathStep> steps;
    if (!is_utf8(rest_)) fail(Code::E002, "it is not UTF-8");
    if (take('.') && rest_.empty()) return steps;
    if (!rest_.starts_with('[')) steps.push_back(key());
    while (!rest_.empty()) {
      if (take('[')) {
        steps.push_back(rest_.starts_with('"') ? quoted() : index());
        if (!take(']')) expect("`]`");
      } else if (take('.') || take('#')) {
        steps.push_back(key());
      } else {
        expect("`.`, `#` or `[`");
      }
    }
    return steps;
  }

 private:
  bool take(char sign) {
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view take_bytes(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  [[noreturn]] void expect(std::string_view wanted) const {
    if (rest_.empty()) fail(Code::E002, "expected {} at its end", wanted);
    fail(Code::E002, "expected {} at `{}`", wanted, rest_);
  }

  // A leading `#` belongs to the key: blocks without an ID are keyed `#0`, `#1` and so on.
  PathStep key() {
    if (rest_.starts_with('"')) return quoted();
    const std::string_view word =
        take_bytes(rest_.find_first_of(kDelimiters, rest_.starts_with('#') ? 1 : 0));
    if (word.empty()) expect("a name");
    return {std::string(word)};
  }

  PathStep quoted() {
    std::size_t end = 1;
    while (end < rest_.size() && rest_[end] != '"') end += rest_[end] == '\\' ? 2U : 1U;
    if (end >= rest_.size()) fail(Code::E002, "a quote is not closed");
    Budget budget{Limits()};
    Heap heap(budget);
    return {std::string(read_json(heap, take_bytes(end + 1)).text())};
  }

  PathStep index() {
    PathStep step;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), step.index);
    if (error != std::errc()) expect("an index or a quoted key");
    take_bytes(static_cast<std::size_t>(end - rest_.data()));
    return step;
  }

  std::string_view rest_;
};

}  // namespace

ParsedPath parse_path(std::string_view text) {
  try {
    return {PathParser(text).parse(), ""};
  } catch (const Fault& fault) {
    return {{}, fmt::format("the path `{}` is malformed: {}", text, fault.message)};
  }
}

void append_key(std::string& path, std::string_view key) {
  const bool has_control = std::ranges::any_of(key, [](unsigned char byte) { return byte < ' '; });
  if (key.empty() || has_control || key.find_first_of(kDelimiters) != std::string_view::npos) {
    path += '[' + detail::quote_json(key) + ']';
    return;
  }
  if (!path.empty()) path += '.';
  path += key;
}

void append_index(std::string& path, std::uint64_t index) { path += fmt::format("[{}]", index); }

}  // namespace wcl::core
