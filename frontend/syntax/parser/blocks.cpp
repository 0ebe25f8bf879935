// Blocks. One that holds only literals is born as a finished block.
#include "frontend/syntax/parser/item_parser.h"
#include "frontend/syntax/parser/likely_mistakes.h"

namespace wcl::core {

// All between the kind and the brace, or the end of a text block.
void ItemParser::block_header(const char* kind, Decorators& decorators, HeaderSyntax& header, Node& id,
                              bool& is_quoted) {
  const auto lines = in().with_lines(Lines::End);
  const std::size_t first = space().nodes.size();
  const bool is_constant_word = in().at_word("true") || in().at_word("false") || in().at_word("null");
  bool ends_in_string = false;
  if (in().peek() == '#' && in().peek(1) == '"') in().take(in().at() + 1, TokenRole::Dot);
  if (!in().starts_line() && in().peek() == '"') {
    id = expressions_.string();
    ends_in_string = is_quoted = true;
  } else if (!in().starts_line() && (in().peek() == '#' || (starts_id(in().at()) && !is_constant_word))) {
    const char* begin = in().at();
    const char* word_end = skip_word(in().at());
    id = expressions_.id(TokenRole::Id);
    // Whether the word is a parameter or `let` of the macro is known once all of it is parsed.
    if (in_macro_ && in().last_end() == word_end)
      id = Node::name(space().names.intern({begin, word_end}), in().loc(begin));
  }
  while (in_macro_ && in().peek() == '+' && !in().starts_line() && !id.value().is(Tag::Null)) {
    const Loc at = in().loc();
    in().take(in().at() + 1, TokenRole::Binary);
    id = space().make_node(Syntax::Binary, at, {id, expressions_.operand()}, Operator::Add);
    ends_in_string = is_quoted = false;
  }
  while (!in().starts_line() && in().peek() != '{' && in().peek() != '}' && in().peek() != ',' &&
         !in().at_end()) {
    if (in().peek() == '@') {
      decorators = declarations_.trailing_decorators(decorators);
      continue;
    }
    if (in().peek() == '=') refuse_header(in(), kind, "an attribute's name is one word, or is quoted");
    ends_in_string = in().at_string();
    const Node argument = expressions_.operand();
    space().nodes.push_back(argument);
  }
  if (in().peek() != '{') {
    if (!ends_in_string)
      refuse_header(in(), kind, "a block needs a body in braces, or a text; an attribute needs `=`");
    if (space().nodes.size() == first) {
      header.text = std::exchange(id, Node()).value();
      is_quoted = false;
    } else {
      header.text = space().nodes.back().value();
      space().nodes.pop_back();
    }
    warn_of_odd_text_block(in(), kind, header.text);
  }
  header.arguments = space().syntax.copy(as_slots(std::span(space().nodes).subspan(first)));
  space().nodes.truncate(first);
}

void ItemParser::block(Word kind, const char* begin, Decorators decorators, bool is_partial) {
  const char* kind_at = in().at();
  const Loc at = in().loc();
  if (*kind.end == '-' && is_word_start(kind.end[1])) {
    in().refuse(Code::E002, in().at(), "a name or a kind has no hyphen",
                "quote an attribute's name, as in `\"max-retries\" = 5`, or use `_`");
  }
  in().take(kind.end, TokenRole::Kind);
  Node id;
  bool is_quoted = false;
  Header* header = nullptr;
  if (in().peek() != '{' || !decorators.empty()) {
    HeaderSyntax written;
    block_header(kind_at, decorators, written, id, is_quoted);
    const bool is_suspect =
        is_quoted && id.is_constant() && (id.value().size() == 0 || id.value().text()[0] == '#');
    if (!id.is_constant() || is_suspect) written.subject = id.value();
    const bool has_syntax =
        !written.subject.is(Tag::Null) || !written.arguments.empty() || !written.text.is(Tag::Empty);
    if (has_syntax || !decorators.empty())
      header = space().heap.make(
          Header{.decorators = decorators, .syntax = has_syntax ? space().syntax.make(written) : nullptr});
  }

  const std::size_t first = space().items.size();
  if (in().peek() == '{') {
    const ScopedValue guard(guard_, SIZE_MAX);
    const ScopedValue branch(branch_, 0U);
    const ScopedValue open(in_open_block_,
                           in_open_block_ || is_partial || (header && !header->decorators.empty()));
    body_items();
  }
  const std::span<const DraftItem> items = std::span(space().items).subspan(first);
  const auto is_check = [](const DraftItem& draft) {
    return !draft.item.is_output() && !draft.item.expands();
  };
  if (kind.keyword == Keyword::Validate && id.value().is(Tag::Null) && !is_partial &&
      (!header || !header->syntax) && std::ranges::all_of(items, is_check)) {
    Body* body = take_body(first, Role::Validation, kind.name, at);
    add(ItemKind::Validation, nullptr, Value(Tag::Template, body), at,
        header ? header->decorators : Decorators());
    return in().extent(Construct::Validation, begin);
  }

  const auto is_literal = [](const DraftItem& draft) {
    return draft.slot.is(Tag::Block) ? draft.slot.as_block().id_size == 0
                                     : draft.slot.is_ready() && draft.item.kind == ItemKind::Attribute;
  };
  const bool holds_literals = !header && !is_partial && std::ranges::all_of(items, is_literal);
  if (!holds_literals) warn_of_fields_in_block(in(), kind_at, items);
  Body* body = take_body(first, Role::Block, kind.name, at);
  body->header = header;
  if (is_partial) body->flags |= Body::kPartial;
  if (is_quoted) body->flags |= Body::kQuotedId;
  if (header && header->syntax && !header->syntax->subject.is(Tag::Null)) {
    body->flags |= Body::kComputedId;
  } else if (id.value().is_text()) {
    body->literal.head.id_text = id.value().text().data();
    body->literal.head.id_size = id.value().size();
  }
  Value slot(Tag::Template, body);
  if (holds_literals && body->layout->shape) {
    body->literal.head.shape = body->layout->shape;
    body->literal.head.values = body->slots();
    slot = Value::block(&body->literal.head);
  }
  add(ItemKind::Block, kind.name, slot, at).item.flags = is_partial ? Item::kPartial : 0U;
  in().extent(Construct::Block, begin);
}

}  // namespace wcl::core
