#include "frontend/format/formatter.h"

#include <bit>
#include <cstring>

#include "frontend/format/printer.h"
#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

// What formatting must not change: the tokens but for separators, their roles, the constructs, the comments.
class Digest {
 public:
  explicit Digest(std::string_view text) : text_(text) {}

  void add(const Outline& piece) {
    for (const Outline::Token& token : piece.tokens) {
      add_comments_until(token.range.begin);
      end_ = token.range.end;
      if (token.role == TokenRole::Comma) continue;
      add_text(token.range);
      mix(tokens_, static_cast<std::uint64_t>(token.role) * 2 + (token.starts_item ? 1 : 0));
    }
    for (const Outline::Extent& extent : piece.extents)
      mix(constructs_, static_cast<std::uint64_t>(extent.construct) + 1);
  }

  std::uint64_t finish() {
    add_comments_until(text_.size());
    mix(tokens_, constructs_);
    return tokens_;
  }

 private:
  static void mix(std::uint64_t& hash, std::uint64_t more) {
    hash = (std::rotl(hash, 23) ^ more) * 0x9E3779B97F4A7C15U;
  }

  // Reads into the padding.
  void add_text(TextRange range) {
    for (std::uint32_t at = range.begin; at < range.end; at += 8) {
      std::uint64_t bytes = 0;
      std::memcpy(&bytes, text_.data() + at, 8);
      mix(tokens_, range.end - at < 8 ? bytes << (8 - (range.end - at)) * 8 : bytes);
    }
  }

  void add_comments_until(std::size_t end) {
    for (std::size_t at = end_; at < end; ++at) {
      if (const auto byte = static_cast<unsigned char>(text_[at]); byte > ' ') mix(tokens_, byte);
    }
  }

  std::string_view text_;
  std::size_t end_ = 0;
  std::uint64_t tokens_ = 0;
  std::uint64_t constructs_ = 0;
};

// Pads the text, which the result views.
SourceFile as_file(std::string& text) {
  text.append(kPadding, '\0');
  SourceFile file;
  file.text = std::string_view(text).substr(0, text.size() - kPadding);
  return file;
}

bool reads_as(std::string& text, std::uint64_t expected, Outline& piece) {
  const SourceFile file = as_file(text);
  Digest digest(file.text);
  scan_outline(file, piece, [&] { digest.add(piece); });
  const bool is_same = !piece.reports.has_errors() && digest.finish() == expected;
  text.resize(file.text.size());
  return is_same;
}

}  // namespace

Formatted format_file(const SourceFile& file) {
  Outline piece;
  Digest digest(file.text);
  formatter::Printer printer(file.text);
  Formatted result;
  try {
    scan_outline(file, piece, [&] {
      if (piece.reports.has_errors()) return;
      digest.add(piece);
      printer.print(piece.tokens);
    });
    result.reports = std::move(piece.reports);
    if (result.reports.has_errors()) return result;
    result.text = printer.finish();
  } catch (const Fault& fault) {
    result.reports.add({fault.code, file.loc(0), fault.message});
    return result;
  }
  if (result.text != file.text && !reads_as(result.text, digest.finish(), piece)) {
    result.text.clear();
    result.reports.add({Code::E001,
                        file.loc(0),
                        "this file cannot be formatted without changing its meaning",
                        {{"this is a fault of the formatter, not of the file"}}});
  }
  return result;
}

std::string format_text(std::string_view text) {
  constexpr std::string_view kHolder = "_ = ";
  std::string source = std::string(kHolder).append(text);
  SourceFile file = as_file(source);
  const Outline held = outline_of(file);
  const bool is_expression = !held.reports.has_errors() && held.extents.back().range.begin == 0;
  if (!is_expression) file.text.remove_prefix(kHolder.size());
  Formatted result = format_file(file);
  if (result.reports.has_errors()) return std::string(text);
  if (is_expression) result.text.erase(0, result.text.find_first_not_of("\n ", kHolder.size() - 1));
  if (result.text.ends_with('\n')) result.text.pop_back();
  return std::move(result.text);
}

}  // namespace wcl::core
