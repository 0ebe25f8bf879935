#include "runtime/source/diagnostics.h"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <optional>

namespace wcl::core {
namespace {

constexpr std::string_view kRedacted = "<redacted>";
// Code points shown on each side of the place, in a long line.
constexpr std::size_t kContext = 60;

bool is_word_byte(char byte) {
  return byte == '_' || (byte >= '0' && byte <= '9') || ((byte | 32) >= 'a' && (byte | 32) <= 'z');
}

// The code point at the start of `text`, and its size. A byte that is not UTF-8 reads as U+FFFD.
std::pair<char32_t, std::size_t> first_code_point(std::string_view text) {
  utf8proc_int32_t code_point = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                     static_cast<utf8proc_ssize_t>(text.size()), &code_point);
  if (size <= 0) return {0xFFFD, 1};
  return {static_cast<char32_t>(code_point), static_cast<std::size_t>(size)};
}

// Controls, line separators and the marks that turn the direction of text.
bool moves_the_cursor(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

std::string printable(std::string_view text, std::string_view tab) {
  std::string result;
  while (!text.empty()) {
    const auto [code_point, size] = first_code_point(text);
    if (code_point == '\t' || code_point == '\n') {
      result += code_point == '\t' ? tab : "\\n";
    } else if (moves_the_cursor(code_point) || code_point == 0xFFFD) {
      result += fmt::format("\\u{:04X}", static_cast<std::uint32_t>(code_point));
    } else {
      result += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return result;
}

std::uint32_t display_width(std::string_view text) {
  int width = 0;
  while (!text.empty()) {
    const auto [code_point, size] = first_code_point(text);
    width += utf8proc_charwidth(static_cast<utf8proc_int32_t>(code_point));
    text.remove_prefix(size);
  }
  return static_cast<std::uint32_t>(width);
}

// The size of the word, string or sign at the start of `line`.
std::size_t token_size(std::string_view line) {
  if (line.empty()) return 0;
  std::size_t size = 1;
  if (line[0] == '"') {
    while (size < line.size() && line[size] != '"') size += line[size] == '\\' ? 2U : 1U;
    return std::min(size + 1, line.size());
  }
  if (is_word_byte(line[0]) || line[0] == '@' || line[0] == '#' || line[0] == ':') {
    const auto joins = [&](std::size_t at) {
      return is_word_byte(line[at]) ||
             (line[at] == '-' && at + 1 < line.size() && is_word_byte(line[at + 1]));
    };
    while (size < line.size() && joins(size)) ++size;
    return size;
  }
  for (const std::string_view sign : {"==", "!=", "<=", ">=", "=~", "&&", "||", "=>", "${", "<<"}) {
    if (line.starts_with(sign)) return 2;
  }
  return first_code_point(line).second;
}

// Hides each part between backquotes that starts with the whole of `word`, bare or after `"` or `#`.
std::string without_word(std::string text, std::string_view word) {
  for (std::size_t open = text.find('`'); open != std::string::npos;) {
    std::size_t close = text.find('`', open + 1);
    if (close == std::string::npos) break;
    const std::size_t first = text.find_first_not_of("\"#", open + 1);
    if (text.compare(first, word.size(), word) == 0 && !is_word_byte(text[first + word.size()])) {
      text.replace(open + 1, close - open - 1, kRedacted);
      close = open + 1 + kRedacted.size();
    }
    open = text.find('`', close + 1);
  }
  return text;
}

class Renderer {
 public:
  Renderer(const SourceSet& sources, const Secrets& secrets) : sources_(sources), secrets_(secrets) {}

  Diagnostic render(const Report& report) {
    Diagnostic result;
    result.severity = report.severity;
    result.code = report.code;
    const std::string_view word = secret_word(report);
    const auto cleaned = [&](const std::string& text) {
      return scrub(word.empty() ? text : without_word(text, word), secrets_);
    };
    result.message = cleaned(report.message);
    const bool is_about_secret = result.message.find(kRedacted) != std::string::npos;
    for (const Note& note : report.notes) {
      if (!note.text.empty() && !hints_at_secret(note.text, is_about_secret))
        result.notes.push_back(cleaned(note.text) + spell(note.place));
    }
    if (report.count > 1) result.notes.push_back(fmt::format("this happens {} times", report.count));
    const SourceFile* file = sources_.file_at(report.place);
    if (report.data_file) {
      result.file = printable(report.data_file->name, "\\t");
      result.begin = result.end = position_of(report.data_file->text, report.data_offset);
      if (file) result.notes.push_back("the file is read" + spell(report.place));
    } else if (file) {
      result.file = printable(file->name, "\\t");
      place(result, *file, file->offset(report.place));
    }
    for (; file && file->imported_at != Loc::None; file = sources_.file_at(file->imported_at)) {
      result.notes.push_back("imported" + spell(file->imported_at));
    }
    return result;
  }

 private:
  // A word that is suggested in place of a secret is nearly that secret.
  bool hints_at_secret(std::string_view note, bool is_about_secret) const {
    constexpr std::string_view kLead = "did you mean `";
    if (!note.starts_with(kLead)) return false;
    const std::string_view word = note.substr(kLead.size(), note.rfind('`') - kLead.size());
    return is_about_secret || std::ranges::binary_search(secrets_.keys, word);
  }

  const std::vector<TextRange>& hidden_in(const SourceFile& file) {
    auto [hidden, is_new] = hidden_.try_emplace(&file);
    if (is_new && secrets_.ranges) hidden->second = secrets_.ranges(file);
    return hidden->second;
  }

  // The start of the sensitive text around `offset`, if there is any.
  std::optional<std::size_t> hidden_from(const SourceFile& file, std::size_t offset) {
    for (const TextRange range : hidden_in(file)) {
      if (range.begin <= offset && offset < range.end) return range.begin;
    }
    return std::nullopt;
  }

  // A secret that lacks its quotes has no value to be known by, and these codes quote its text.
  std::string_view secret_word(const Report& report) {
    if (report.code != Code::E002 && report.code != Code::E040 && report.code != Code::E042) return {};
    const SourceFile* file = sources_.file_at(report.place);
    if (!file || !hidden_from(*file, file->offset(report.place))) return {};
    const std::string_view rest = file->text.substr(file->offset(report.place));
    return {rest.begin(), std::ranges::find_if_not(rest, is_word_byte)};
  }

  std::string spell(Loc at) const {
    const SourceFile* file = sources_.file_at(at);
    if (!file) return "";
    const Position position = position_of(file->text, file->offset(at));
    return fmt::format(" at {}:{}:{}", printable(file->name, "\\t"), position.line, position.column);
  }

  void place(Diagnostic& result, const SourceFile& file, std::size_t offset) {
    const std::string_view text = file.text;
    const std::size_t line_begin = text.substr(0, offset).rfind('\n') + 1;
    const std::size_t line_end = std::min(text.find('\n', offset), text.size());
    const std::size_t token_end = offset + token_size(text.substr(offset, line_end - offset));
    result.begin = result.end = position_of(text, offset);
    result.end.column +=
        static_cast<std::uint32_t>(count_code_points(text.substr(offset, token_end - offset)));

    const auto step = [&](std::size_t at, std::size_t limit, std::size_t count) {
      for (; count > 0 && at != limit; --count) {
        do {
          at = limit < at ? at - 1 : at + 1;
        } while (at != limit && (static_cast<unsigned char>(text[at]) & 0xC0) == 0x80);
      }
      return at;
    };
    const std::size_t first = step(offset, line_begin, kContext);
    const std::size_t last = step(offset, line_end, 2 * kContext);
    const std::string lead = first > line_begin ? "..." : "";
    result.excerpt = lead + shown(file, first, last) + (last < line_end ? "..." : "");
    const std::size_t caret = std::max(first, hidden_from(file, offset).value_or(offset));
    result.caret_offset = display_width(lead + shown(file, first, caret));
    result.caret_width = std::max(display_width(shown(file, offset, std::min(token_end, last))), 1U);
  }

  std::string shown(const SourceFile& file, std::size_t begin, std::size_t end) {
    std::string text;
    for (const TextRange range : hidden_in(file)) {
      if (range.end <= begin || range.begin >= end || begin >= end) continue;
      if (range.begin > begin) text += file.text.substr(begin, range.begin - begin);
      text += kRedacted;
      begin = range.end;
    }
    if (begin < end) text += file.text.substr(begin, end - begin);
    return printable(text, "    ");
  }

  const SourceSet& sources_;
  const Secrets& secrets_;
  std::map<const SourceFile*, std::vector<TextRange>> hidden_;
};

}  // namespace

Report* Reports::add(Report report, std::string_view subject) {
  has_errors_ |= report.severity == Severity::Error;
  const auto [entry, is_new] = numbers_.try_emplace(
      {report.code, report.place, report.data_file, report.data_offset, std::string(subject)},
      reports_.size());
  if (is_new) return &reports_.emplace_back(std::move(report));
  reports_[entry->second].count += report.count;
  return nullptr;
}

void Reports::append(const Reports& other) {
  for (const auto& [key, number] : other.numbers_) numbers_.try_emplace(key, reports_.size() + number);
  reports_.insert(reports_.end(), other.reports_.begin(), other.reports_.end());
  has_errors_ |= other.has_errors_;
}

std::string scrub(std::string_view text, const Secrets& secrets) {
  std::string result(text);
  for (const std::string_view secret : secrets.values) {
    if (secret.empty()) continue;
    // A short secret is hidden only as a whole word, or no message could be read.
    const auto is_part_of_word = [&](std::size_t at) {
      return secret.size() < 4 &&
             ((at > 0 && is_word_byte(result[at - 1])) || is_word_byte(result[at + secret.size()]));
    };
    for (std::size_t at = result.find(secret); at != std::string::npos; at = result.find(secret, at + 1)) {
      if (is_part_of_word(at)) continue;
      result.replace(at, secret.size(), kRedacted);
      at += kRedacted.size() - 1;
    }
  }
  return printable(result, "\\t");
}

std::vector<Diagnostic> render(const Reports& reports, const SourceSet& sources, const Secrets& secrets) {
  std::vector<const Report*> chosen;
  chosen.reserve(reports.all().size());
  for (const Report& report : reports.all()) chosen.push_back(&report);
  const auto source_order = [&](const Report* report) {
    const SourceFile* file = sources.file_at(report->place);
    return std::tuple(file ? file->order : UINT32_MAX, report->place, report->data_offset, report->code);
  };
  std::ranges::stable_sort(chosen, {}, source_order);
  const std::size_t left_out = chosen.size() - std::min(chosen.size(), kMaxDiagnostics);
  if (left_out > 0) {
    std::ranges::stable_partition(chosen,
                                  [](const Report* report) { return report->severity == Severity::Error; });
    chosen.resize(kMaxDiagnostics);
    std::ranges::stable_sort(chosen, {}, source_order);
  }
  Renderer renderer(sources, secrets);
  std::vector<Diagnostic> result;
  result.reserve(chosen.size());
  for (const Report* report : chosen) result.push_back(renderer.render(*report));
  if (left_out > 0) result.back().notes.push_back(fmt::format("{} more diagnostics are not shown", left_out));
  return result;
}

}  // namespace wcl::core
