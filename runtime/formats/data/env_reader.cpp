// Files of `NAME=value` lines. They often hold secrets, so no message quotes a value.
#include <absl/strings/ascii.h>

#include "runtime/formats/data/readers.h"
#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

bool is_name_byte(char byte) {
  return absl::ascii_isalnum(static_cast<unsigned char>(byte)) || byte == '_' || byte == '.' || byte == '-';
}

class EnvReader {
 public:
  EnvReader(std::string_view text, Heap& heap) : text_(text), heap_(heap) {}

  // Nothing at the end of the text.
  std::optional<DataBuilder::Entry> next_entry() {
    while (take_rest_of_line()) {
      if (at_ >= text_.size()) return std::nullopt;
    }
    std::string_view name = take_name();
    skip_blanks();
    if (name == "export" && is_name_byte(peek())) name = take_name();
    skip_blanks();
    if (name.empty() || peek() != '=')
      refuse_data(
          Code::E019, at_, "expected a line of the form `NAME=value`",
          "a name has ASCII letters, digits, `_`, `.` and `-`; a value of several lines needs quotes");
    ++at_;
    skip_blanks();
    const DataPlace place{static_cast<std::uint32_t>(at_),
                          static_cast<std::uint32_t>(name.data() - text_.data())};
    const std::string_view value = peek() == '\'' || peek() == '"' ? take_quoted() : take_bare();
    if (!take_rest_of_line())
      refuse_data(Code::E019, at_, "only a comment may follow the closing quote",
                  "in double quotes, write a quote as `\\\"`");
    return DataBuilder::Entry{name, {Value::string(value), place}};
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  void skip_blanks() {
    while (is_blank(peek())) ++at_;
  }

  // False if more than a comment is left on the line.
  bool take_rest_of_line() {
    heap_.tick();
    skip_blanks();
    if (peek() != '#' && peek() != '\n') return false;
    at_ = std::min(text_.find('\n', at_), text_.size()) + 1;
    return true;
  }

  std::string_view take_name() {
    const std::size_t begin = at_;
    while (is_name_byte(peek())) ++at_;
    return text_.substr(begin, at_ - begin);
  }

  std::string_view take_bare() {
    const std::size_t begin = at_;
    while (peek() != '\n' && (peek() != '#' || !is_blank(text_[at_ - 1]))) ++at_;
    std::string_view value = text_.substr(begin, at_ - begin);
    while (!value.empty() && is_blank(value.back())) value.remove_suffix(1);
    return value;
  }

  std::string_view take_quoted() {
    const std::size_t opening = at_++;
    const char mark = text_[opening];
    while (at_ < text_.size() && text_[at_] != mark) at_ += mark == '"' && text_[at_] == '\\' ? 2U : 1U;
    if (at_ >= text_.size()) refuse_data(Code::E019, opening, "this quote is never closed");
    const std::string_view written = text_.substr(opening + 1, at_++ - opening - 1);
    return mark == '"' ? unescape(written) : written;
  }

  // A backslash that starts no escape stays, as in a path of Windows.
  std::string_view unescape(std::string_view written) {
    constexpr std::string_view kLetters = "nt\"\\";
    constexpr std::string_view kMeanings = "\n\t\"\\";
    char* const begin = heap_.begin_text(written.size());
    char* out = begin;
    for (std::size_t i = 0; i < written.size(); ++i) {
      const std::size_t escape = written[i] == '\\' ? kLetters.find(written[i + 1]) : std::string_view::npos;
      *out++ = escape == std::string_view::npos ? written[i] : (++i, kMeanings[escape]);
    }
    heap_.end_text(out);
    return {begin, out};
  }

  std::string_view text_;
  Heap& heap_;
  std::size_t at_ = 0;
};

}  // namespace

void parse_env(std::string_view text, DataBuilder& builder) {
  Budget& budget = builder.heap().budget();
  Stack<DataBuilder::Entry> entries(&budget);
  HashMap<std::string_view, std::size_t, TextHash> positions(&budget);
  EnvReader reader(text, builder.heap());
  while (const auto entry = reader.next_entry()) {
    const auto [position, is_new] = positions.try_emplace(entry->key, entries.size());
    (is_new ? entries.push_back({}) : entries[position->second]) = *entry;
  }
  builder.begin_map(0);
  for (const DataBuilder::Entry& entry : entries) builder.add_entry(entry);
  builder.end_map();
}

}  // namespace wcl::core
