// The builtins that take a regular expression.
#include <string>

#include "runtime/fault/fault.h"
#include "runtime/memory/stack.h"
#include "runtime/source/source.h"
#include "stdlib/functions.h"
#include "stdlib/patterns.h"

namespace wcl::core::functions {
namespace {

// `\C` matches one byte, which may be half of a character.
Value checked_text(Text text, Text pattern) {
  if (pattern.find("\\C") != Text::npos && !is_utf8(text))
    fail(Code::E050, "the pattern cuts a character in two");
  return Value::string(text);
}

// One piece of a replacement: literal text, and then the number of a group if `$0` to `$9` follows it.
struct Piece {
  Text text;
  std::optional<std::size_t> group{};
};

Vector<Piece> pieces_of(Heap& heap, Text replacement) {
  Vector<Piece> pieces(&heap.budget());
  std::size_t begin = 0;
  for (std::size_t at = 0; at + 1 < replacement.size(); ++at) {
    const char next = replacement[at + 1];
    if (replacement[at] != '$' || (next != '$' && (next < '0' || next > '9'))) continue;
    pieces.push_back(next == '$' ? Piece{replacement.substr(begin, at + 1 - begin)}
                                 : Piece{replacement.substr(begin, at - begin), next - '0'});
    begin = ++at + 1;
  }
  pieces.push_back({replacement.substr(begin)});
  return pieces;
}

}  // namespace

bool regex_match(Context& context, Text text, Text pattern) {
  return context.patterns.matches(pattern, text);
}

Value regex_capture(Context& context, Text text, Text pattern) {
  Stack<Value> items(&context.heap.budget());
  context.patterns.for_each_match(pattern, text, context.patterns.count_groups(pattern),
                                  [&](Patterns::Groups groups) {
                                    for (const std::optional<Text>& group : groups.subspan(1))
                                      items.push_back(group ? checked_text(*group, pattern) : Value());
                                    return false;
                                  });
  return make_list(context.heap, items);
}

Value regex_find_all(Context& context, Text text, Text pattern) {
  Stack<Value> found(&context.heap.budget());
  context.patterns.for_each_match(pattern, text, 0, [&](Patterns::Groups groups) {
    found.push_back(checked_text(groups[0].value_or(""), pattern));
    return true;
  });
  return make_list(context.heap, found);
}

Text regex_replace(Context& context, Text text, Text pattern, Text replacement) {
  Heap& heap = context.heap;
  const Vector<Piece> pieces = pieces_of(heap, replacement);
  std::size_t highest = 0;
  for (const Piece& piece : pieces) highest = std::max(highest, piece.group.value_or(0));
  if (highest > context.patterns.count_groups(pattern))
    throw Fault{Code::E050, fmt::format("the pattern has no group {}", highest),
                "`$$` stands for a dollar sign"};
  std::pmr::string result(&heap.budget());
  std::size_t copied = 0;
  context.patterns.for_each_match(pattern, text, highest, [&](Patterns::Groups groups) {
    const Text match = groups[0].value_or("");
    const auto begin = text.empty() ? 0 : static_cast<std::size_t>(match.data() - text.data());
    result += text.substr(copied, begin - copied);
    for (const Piece& piece : pieces)
      (result += piece.text) += piece.group ? groups[*piece.group].value_or("") : "";
    heap.tick(pieces.size());
    copied = begin + match.size();
    return true;
  });
  return checked_text(heap.text(result += text.substr(copied)), pattern).text();
}

}  // namespace wcl::core::functions
