#include "frontend/format/printer.h"

#include <algorithm>
#include <utility>

#include "runtime/source/files.h"

namespace wcl::core::formatter {
namespace {

using enum TokenRole;

constexpr std::uint32_t kIndent = 2;
constexpr std::uint32_t kLineWidth = 100;

}  // namespace

Printer::Printer(std::string_view text)
    : text_(text),
      source_(text),
      page_(text.size() * 2 + kPadding),
      frames_{{Bracket::Items, Layout::OneEach, 0, 0}} {}

void Printer::print(std::span<const Outline::Token> tokens) {
  source_.read(tokens);
  next_group_ = 0;
  for (std::size_t i = 0; i < source_.words.size(); ++i) print_word(i);
}

std::string Printer::finish() {
  const auto end = static_cast<std::uint32_t>(text_.size());
  print_comments({.range = {end, end}}, {});
  return page_.finish();
}

void Printer::print_word(std::size_t index) {
  const Word& word = source_.words[index];
  const bool has_comma = wants_comma(word);
  const bool breaks = wants_break(word);
  if (word.follows_comment || (last_.is_heredoc && has_comma)) [[unlikely]] {
    print_comments(word, {has_comma, breaks, indent_for(word)});
  } else {
    if (has_comma) page_.write(',');
    if (breaks) {
      page_.start_line(indent_for(word), word.follows_blank_line && word.starts_part && !last_.opens());
    } else {
      align(word);
      if (word.follows_space) page_.write(' ');
    }
  }

  Frame& frame = frames_.back();
  if (word.starts_item) {
    frame.in_leading_decorators = true;
    frame.field_indent = 0;
    if (word.follows_blank_line) frame.names = frame.types = Page::Column::None;
  }
  if (word.role != Decorator && !(last_.ends_decorator && word.opens())) frame.in_leading_decorators = false;
  if (word.role == FieldName && frame.layout != Layout::Flat) {
    const std::size_t column = page_.current_line().size();
    frame.field_indent = static_cast<std::uint32_t>(column);
    if (column == page_.indent()) frame.field_line = page_.line();
  } else if (word.role == Bar && word.starts_item) {
    if (!std::exchange(frame.has_rows, true)) table_columns_.clear();
    frame.is_settled = true;
    cell_ = 0;
    row_line_ = page_.line();
  }
  closed_items_ = word.role == CloseBody && frame.bracket == Bracket::Items;
  if (word.opens()) open(index);
  if (word.closes()) frames_.pop_back();
  page_.write(source_.spelling(word));
  last_ = word;
}

bool Printer::wants_comma(const Word& word) const {
  const Frame& frame = frames_.back();
  if (last_.opens()) return false;
  if (word.closes()) {
    return frame.layout != Layout::Flat && !last_.is_heredoc && frame.bracket >= Bracket::Map &&
           frame.bracket <= Bracket::Arguments;
  }
  if (!word.starts_item) return word.follows_comma;
  if (frame.bracket == Bracket::Map) return !last_.is_heredoc;
  if (!word.follows_comma) return false;
  // These would continue the item before them, even from the next line.
  const std::string_view next = source_.spelling(word);
  return next == "." || next == "else" || next == "where";
}

bool Printer::wants_break(const Word& word) const {
  const Layout layout = frames_.back().layout;
  if (layout == Layout::Flat || !(word.starts_part || word.closes())) return word.follows_line_end;
  if (layout == Layout::OneEach || word.follows_line_end || word.closes() || last_.opens()) return true;
  return layout == Layout::Filled &&
         page_.current_line().size() + source_.spelling(word).size() + std::size(", ") > kLineWidth;
}

std::uint32_t Printer::indent_for(const Word& word) const {
  const Frame& frame = frames_.back();
  if (word.closes()) return frame.outer;
  if (word.starts_part || frame.in_leading_decorators || word.role == Bar) return frame.inner;
  // In a schema, it is this depth that gives the decorator to the field above it.
  if (word.role == Decorator) return std::max(frame.field_indent, frame.inner) + kIndent;
  if (frame.bracket == Bracket::Items && (closed_items_ || word.role == OpenBody)) return frame.inner;
  return frame.layout == Layout::Flat || frame.bracket == Bracket::Parentheses ? frame.inner
                                                                               : frame.inner + kIndent;
}

// A comment keeps its place: at the end of a line, on a line of its own, or between two words.
void Printer::print_comments(const Word& word, Gap gap) {
  const std::uint32_t comment_indent = word.closes() ? frames_.back().inner : gap.indent;
  const std::size_t end = word.range.begin;
  std::size_t at = last_.range.end;
  // The comma stays behind a comment that is on its line, and cannot share the line of a heredoc's marker.
  std::size_t comma = text_.find_first_not_of(" \t\f", at);
  while (comma < end && text_.substr(comma).starts_with("/*"))
    comma = text_.find_first_not_of(" \t\f", comment_end(text_, comma));
  const bool comma_stays = last_.is_heredoc || (comma < end && text_[comma] == ',');
  if (gap.has_comma && !comma_stays) page_.write(',');

  // If all is on one line that is now broken, a comment after a comma or bracket goes with the next word.
  const bool leads = gap.breaks && !word.follows_line_end && !word.closes();
  unsigned line_ends = page_.is_empty() || (leads && last_.opens()) ? 1 : 0;
  unsigned before_comma = 0;
  bool is_first = true;
  bool has_own_line = false;
  for (; at < end; ++at) {
    const char byte = text_[at];
    if (byte == '\n') ++line_ends;
    if (byte == ',' || byte == ';') {
      if (gap.has_comma && comma_stays) {
        if (line_ends > 0) page_.start_line(comment_indent);
        page_.write(',');
        line_ends = 0;
      }
      before_comma = std::max(std::exchange(line_ends, 0), leads ? 1U : 0U);
    }
    if (byte != '/' && byte != '#') continue;
    const std::string_view comment = text_.substr(at, comment_end(text_, at) - at);
    line_ends = std::max(line_ends, before_comma);
    if (line_ends > 0) {
      page_.start_line(comment_indent, line_ends > 1 && !(is_first && last_.opens()));
    } else if (!comment.starts_with("/*")) {
      page_.start_remark();
      page_.write(' ');
    } else if (!is_first || last_.role == OpenBody || last_.role == OpenMap || !last_.opens() || gap.breaks) {
      page_.write(' ');
    }
    page_.write(comment);
    has_own_line = (has_own_line || line_ends > 0) && comment.find('\n') == std::string_view::npos;
    is_first = false;
    line_ends = before_comma = 0;
    at += comment.size() - 1;
  }

  if (end == text_.size()) return;
  line_ends = std::max(line_ends, before_comma);
  const bool may_share =
      !word.closes() && !(word.starts_item && (word.role == Decorator || word.role == Bar));
  const bool is_edge = word.starts_part || word.closes();
  if (line_ends > 0 || (gap.breaks && is_edge && !(has_own_line && may_share))) {
    page_.start_line(gap.indent, line_ends > 1 && word.starts_part);
  } else {
    align(word);
    if (word.follows_space || !(word.closes() || word.role == Assign)) page_.write(' ');
  }
}

// Ends the cell before a word that goes on in the same line: in a table's row, or in a list of fields.
void Printer::align(const Word& word) {
  Frame& frame = frames_.back();
  if (word.role == Bar) {
    if (page_.line() != row_line_) return;
    if (cell_ == table_columns_.size()) table_columns_.push_back(Page::Column::None);
    page_.end_cell(table_columns_[cell_++]);
  } else if (frame.field_line == page_.line()) {
    if (word.role == Type && source_.spelling(last_) == ":") page_.end_cell(frame.names);
    if (word.role == Decorator) page_.end_cell(frame.types);
    if (word.role == Decorator || source_.spelling(word) == "=") frame.field_line = UINT32_MAX;
  }
}

void Printer::open(std::size_t index) {
  const Group& group = source_.groups[next_group_++];
  const Frame& around = frames_.back();
  // A body closes under the start of its item, however many lines the header takes.
  const bool is_body = group.bracket == Bracket::Items && source_.spelling(last_) != "@example";
  const std::uint32_t outer = is_body ? around.inner : page_.indent();
  Frame frame{group.bracket, Layout::Flat, outer, outer + kIndent, around.is_settled};
  if (group.must_break) {
    frame.layout = group.is_braced() ? Layout::OneEach : Layout::AsWritten;
  } else if (!frame.is_settled && !group.spans_lines) {
    if (fits(index, group.close)) {
      frame.is_settled = true;
    } else if (may_break(index, group)) {
      frame.layout =
          group.bracket == Bracket::List && group.holds_only_numbers ? Layout::Filled : Layout::OneEach;
    } else {
      // A line end within braces would break them on the next run.
      frame.is_settled = group.is_braced();
    }
  }
  frames_.push_back(frame);
}

// Whether these words would end within the line.
bool Printer::fits(std::size_t first, std::size_t last) const {
  const std::span<const Word> words(source_.words.data() + first, last - first + 1);
  // A word gains at most a comma and a space, and no character is wider than its bytes.
  const std::size_t bytes = words.back().range.end - words.front().range.begin;
  if (page_.current_line().size() + bytes + 2 * words.size() < kLineWidth) return true;
  std::uint32_t width = width_of(page_.current_line()) + 1;
  for (std::size_t i = 1; i < words.size() && width <= kLineWidth; ++i) {
    const bool has_comma = words[i].starts_part && !words[i - 1].opens();
    width +=
        (has_comma ? 1U : 0U) + (words[i].follows_space ? 1U : 0U) + width_of(source_.spelling(words[i]));
  }
  return width <= kLineWidth;
}

// Only a group that is a whole value is broken: one in the middle of an operation reads better left long.
bool Printer::may_break(std::size_t index, const Group& group) const {
  const std::span<const Word> words = source_.words;
  const auto starts_value = [&](std::size_t at) {
    return words[at].starts_part || words[at - 1].role == Assign || source_.spelling(words[at - 1]) == "=>" ||
           (words[at - 1].role == Keyword && source_.spelling(words[at - 1]) == "in");
  };
  if (group.parts == 0) return false;
  if (group.bracket == Bracket::Items) return true;
  const TokenRole after = group.close + 1 < words.size() ? words[group.close + 1].role : Comma;
  if (after == Binary || after == Dot || after == OpenTight) return false;
  switch (group.bracket) {
    case Bracket::List: return starts_value(index) && group.close > index + 2;
    case Bracket::Arguments:
      return group.parts > 1 && last_.role == Callee && starts_value(index - 1) &&
             !hugs_last_argument(index, group);
    case Bracket::Parentheses: return false;
    default: return starts_value(index);
  }
}

// As in `map(names, name => {`, where it is enough to break the last argument.
bool Printer::hugs_last_argument(std::size_t index, const Group& group) const {
  const std::span<const Word> words = source_.words;
  const Word& end = words[group.close - 1];
  if (!end.closes() || source_.spelling(end) == ")") return false;
  std::size_t inner = group.close - 1;
  for (std::size_t depth = 1; depth > 0;) {
    --inner;
    depth = depth + (words[inner].closes() ? 1 : 0) - (words[inner].opens() ? 1 : 0);
  }
  const bool is_whole = words[inner].starts_part || source_.spelling(words[inner - 1]) == "=>";
  return is_whole && inner + 3 < group.close && fits(index, inner);
}

}  // namespace wcl::core::formatter
