// Diagnostics: collected while compiling and running, and rendered last, in one place.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "runtime/fault/codes.h"
#include "runtime/source/source.h"

namespace wcl::core {

enum class Severity : std::uint8_t { Error, Warning };

inline constexpr std::size_t kMaxDiagnostics = 100;

struct Note {
  std::string text;
  Loc place = Loc::None;  // If set, `file:line:column` is put after the text.
};

// A diagnostic before lines and columns are known.
struct Report {
  Code code;
  Loc place;
  std::string message;
  std::vector<Note> notes{};
  Severity severity = code >= Code::W001 ? Severity::Warning : Severity::Error;
  // Instead of `place`, for a file that is not one of the program's. Its lines are never shown.
  const SourceFile* data_file = nullptr;
  std::uint32_t data_offset = 0;
  std::uint64_t count = 1;
};

class Reports {
 public:
  // A second report with the same code, place and `subject` only adds to the first one's count, and
  // gives null. The result is valid until the next call.
  Report* add(Report report, std::string_view subject = {});
  void append(const Reports& other);

  bool has_errors() const { return has_errors_; }
  bool has(Code code, Loc place) const { return numbers_.contains({code, place, nullptr, 0, ""}); }
  // Whether so many are collected that a costly note, such as a suggestion, would hardly be shown.
  bool is_crowded() const { return reports_.size() > kMaxDiagnostics; }
  const std::vector<Report>& all() const { return reports_; }

 private:
  std::vector<Report> reports_;
  std::map<std::tuple<Code, Loc, const SourceFile*, std::uint32_t, std::string>, std::size_t> numbers_;
  bool has_errors_ = false;
};

// Its texts hold no control character and no sensitive value.
struct Diagnostic {
  Severity severity = Severity::Error;
  Code code = Code::E001;
  std::string message;
  std::string file;  // Empty, with line 0, if it has no place.
  Position begin{0, 0};
  Position end{0, 0};  // Just past the last character.
  std::vector<std::string> notes;
  // The source line, cut around the place, and the cells of a terminal to underline in it.
  std::string excerpt;
  std::uint32_t caret_offset = 0;
  std::uint32_t caret_width = 0;
};

struct TextRange {
  std::uint32_t begin;
  std::uint32_t end;
};

struct Secrets {
  std::vector<std::string_view> values;
  // The keys of maps within sensitive values, sorted. No diagnostic suggests one.
  std::vector<std::string_view> keys;
  // The parts of a file that spell sensitive values, in order. May be unset.
  std::function<std::vector<TextRange>(const SourceFile&)> ranges;
};

// Replaces each of the sensitive values in `text`, and spells out control characters.
std::string scrub(std::string_view text, const Secrets& secrets);

// In source order. At most kMaxDiagnostics, errors first if there are more, and the last one then
// has a note that counts the rest.
std::vector<Diagnostic> render(const Reports& reports, const SourceSet& sources, const Secrets& secrets);

}  // namespace wcl::core
