#include "frontend/format/words.h"

#include <utility>

#include "runtime/platform/scan.h"

namespace wcl::core::formatter {

using enum TokenRole;

std::size_t comment_end(std::string_view text, std::size_t at) {
  if (text[at] == '#' || text[at + 1] == '/')
    return text.find_last_not_of(" \t\f\n", text.find('\n', at)) + 1;
  std::size_t depth = 0;
  do {
    const std::string_view pair = text.substr(at, 2);
    if (pair == "/*") ++depth;
    if (pair == "*/") --depth;
    at += pair == "/*" || pair == "*/" ? 2U : 1U;
  } while (depth > 0);
  return at;
}

Words::Words(std::string_view text) : text_(text) { words.reserve(text.size() / 3); }

void Words::read(std::span<const Outline::Token> tokens) {
  words.clear();
  groups.clear();
  const auto opens_interpolation = [this](const Outline::Token& token) {
    return text_[token.range.end - 1] == '{' && token.role != OpenBody && token.role != OpenMap;
  };
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    Outline::Token token = tokens[i];
    if (token_end_ != token.range.begin) read_gap(token_end_, token.range.begin);
    for (std::size_t depth = opens_interpolation(token) ? 1 : 0; depth > 0;) {
      const Outline::Token& inner = tokens[++i];
      if (text_[inner.range.begin] == '}' && inner.role != CloseBody && inner.role != CloseMap) --depth;
      if (opens_interpolation(inner)) ++depth;
      token.range.end = inner.range.end;
    }
    token_end_ = token.range.end;
    if (token.role == Comma) {
      next_.follows_comma = true;
    } else {
      add(token);
    }
  }
}

void Words::read_gap(std::uint32_t begin, std::uint32_t end) {
  unsigned line_ends = 0;
  for (std::size_t at = begin; at < end; ++at) {
    const char byte = text_[at];
    if (byte == '\n') {
      ++line_ends;
      at = static_cast<std::size_t>(skip_spaces(&text_[at] + 1) - text_.data()) - 1;
    } else if (byte == '/' || byte == '#') {
      next_.follows_comment = true;
      if (text_.substr(at, end - at).find('\n') != std::string_view::npos) ++line_ends;
      break;
    }
  }
  if (line_ends > 0) next_.follows_line_end = true;
  if (line_ends > 1) next_.follows_blank_line = true;
}

// Within an item, where the author may have broken a long line on purpose.
bool Words::keeps_line_end() const {
  if (last_.is_heredoc || next_.follows_comment || next_.role == Decorator) return true;
  if (next_.role == OpenBody || next_.role == Assign) return false;
  if (last_.role == Assign) return next_.role != OpenMap && spelling(next_) != "[";
  if (last_.role == Binary || next_.role == Binary || next_.role == Dot || last_.ends_decorator) return true;
  if (next_.role != Keyword) return false;
  if (spelling(next_) == "else") return closed_.bracket != Bracket::Items && !closed_.must_break;
  return spelling(next_) == "where";
}

bool Words::needs_space(const Group& around) const {
  if (last_.opens() && next_.closes()) return around.bracket == Bracket::Items;
  if (last_.opens() || next_.closes()) return around.is_braced();
  if (next_.starts_part) return true;
  const char first = text_[next_.range.begin];
  const bool touches = last_.range.end == next_.range.begin;
  if (next_.role == OpenTight) return false;
  if (next_.role == Assign) return first == '=' || last_.role == Definition;
  if (next_.role == Dot) {
    // After a query's selector, a space tells a member of the result from a longer path.
    return !touches && (last_.role == Kind || last_.role == Member || last_.role == Identifier ||
                        last_.role == String || last_.role == Dot);
  }
  if (last_.role == Dot) return spelling(last_).ends_with('*');
  // `- 1` is not the one token `-1`, nor is `! .a` the step `!.a`.
  if (last_.role == Unary)
    return !touches && (first == '.' || (spelling(last_) == "-" && next_.role == Number));
  if (first == '#' && touches) return last_.role != Kind && !is_word_byte(text_[last_.range.end - 1]);
  return true;
}

void Words::add(const Outline::Token& token) {
  Group& around = open_.empty() ? file_ : groups[open_.back().group];
  next_.range = token.range;
  next_.role = token.role;
  next_.starts_item = token.starts_item;
  next_.is_heredoc = token.role == String && spelling(next_).starts_with("<<");
  next_.ends_decorator = token.role == Decorator;
  const bool closes = next_.closes();
  next_.starts_part =
      !closes && (token.starts_item || last_.opens() || (next_.follows_comma && !around.is_braced()));
  if (next_.follows_line_end) {
    const bool is_at_edge = closes || next_.starts_part;
    const bool is_empty = closes && last_.opens() && !next_.follows_comment;
    next_.follows_line_end = is_at_edge ? !is_empty : keeps_line_end();
    around.spans_lines |= next_.follows_line_end;
    around.must_break |= is_at_edge && next_.follows_line_end;
  }
  next_.follows_space = needs_space(around);
  if (next_.starts_part) ++around.parts;
  if (!closes && token.role != Number) around.holds_only_numbers = false;
  if (token.role == Bar) around.must_break = true;
  if (next_.opens()) open_group(token);
  if (closes) close_group();
  words.push_back(next_);
  last_ = std::exchange(next_, {});
}

void Words::open_group(const Outline::Token& token) {
  Bracket bracket = Bracket::Parentheses;
  const char sign = text_[token.range.begin];
  if (token.role == OpenBody) {
    bracket = token.holds_items ? Bracket::Items : Bracket::Result;
  } else if (token.role == OpenMap) {
    bracket = Bracket::Map;
  } else if (token.role == OpenTight) {
    if (sign == '(' && spelling(last_) != "query") bracket = Bracket::Arguments;
  } else if (sign == '[' && !(token.starts_item && groups[open_.back().group].bracket == Bracket::Map)) {
    bracket = Bracket::List;
  }
  open_.push_back({static_cast<std::uint32_t>(groups.size()), last_.ends_decorator});
  groups.push_back({.bracket = bracket});
}

void Words::close_group() {
  Group& group = groups[open_.back().group];
  next_.ends_decorator = open_.back().is_of_decorator;
  open_.pop_back();
  group.close = static_cast<std::uint32_t>(words.size());
  if (group.is_braced() && (group.spans_lines || (group.parts > 1 && group.bracket != Bracket::Map)))
    group.must_break = true;
  group.spans_lines |= group.must_break;
  if (!open_.empty()) groups[open_.back().group].spans_lines |= group.spans_lines;
  closed_ = group;
}

}  // namespace wcl::core::formatter
