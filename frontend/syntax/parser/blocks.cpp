// Blocks. One that holds only literals is born as a finished block.
#include "frontend/syntax/parser/parser.h"

namespace wcl::core {

// All between the kind and the brace, or the end of a text block.
void Parser::block_header(const char* kind, Decorators& decorators, HeaderSyntax& header, Node& id,
                          bool& is_quoted) {
  const Setting lines(lines_, Lines::End);
  const std::size_t first = space_.nodes.size();
  const bool is_constant_word = at_word("true") || at_word("false") || at_word("null");
  bool ends_in_string = false;
  if (*at_ == '#' && at_[1] == '"') take(at_ + 1, TokenRole::Dot);
  if (!starts_line_ && *at_ == '"') {
    id = string();
    ends_in_string = is_quoted = true;
  } else if (!starts_line_ && (*at_ == '#' || (starts_id(at_) && !is_constant_word))) {
    const char* begin = at_;
    const char* word_end = skip_word(at_);
    id = this->id(TokenRole::Id);
    // Whether the word is a parameter or `let` of the macro is known once all of it is parsed.
    if (in_macro_ && last_end_ == word_end)
      id = Node::name(space_.names.intern({begin, word_end}), loc(begin));
  }
  while (in_macro_ && *at_ == '+' && !starts_line_ && !id.value().is(Tag::Null)) {
    const Loc at = loc();
    take(at_ + 1, TokenRole::Binary);
    id = make(Syntax::Binary, at, {id, operand()}, Operator::Add);
    ends_in_string = is_quoted = false;
  }
  while (!starts_line_ && *at_ != '{' && *at_ != '}' && *at_ != ',' && !at_end()) {
    if (*at_ == '@') {
      decorators = trailing_decorators(decorators);
      continue;
    }
    if (*at_ == '=') refuse_header(kind, "an attribute's name is one word, or is quoted");
    ends_in_string = at_string();
    const Node argument = operand();
    space_.nodes.push_back(argument);
  }
  if (*at_ != '{') {
    if (!ends_in_string)
      refuse_header(kind, "a block needs a body in braces, or a text; an attribute needs `=`");
    if (space_.nodes.size() == first) {
      header.text = std::exchange(id, Node()).value();
      is_quoted = false;
    } else {
      header.text = space_.nodes.back().value();
      space_.nodes.pop_back();
    }
    doubt_text_block(kind, header.text);
  }
  header.arguments = space_.syntax.copy(
      std::span(reinterpret_cast<const Value*>(space_.nodes.data()) + first, space_.nodes.size() - first));
  space_.nodes.truncate(first);
}

void Parser::block(Word kind, const char* begin, Decorators decorators, bool is_partial) {
  const char* kind_at = at_;
  const Loc at = loc();
  if (*kind.end == '-' && is_word_start(kind.end[1])) {
    refuse(Code::E002, at_, "a name or a kind has no hyphen",
           "quote an attribute's name, as in `\"max-retries\" = 5`, or use `_`");
  }
  take(kind.end, TokenRole::Kind);
  Node id;
  bool is_quoted = false;
  Header* header = nullptr;
  if (*at_ != '{' || !decorators.empty()) {
    HeaderSyntax written;
    block_header(kind_at, decorators, written, id, is_quoted);
    const bool is_suspect =
        is_quoted && id.is_constant() && (id.value().size() == 0 || id.value().text()[0] == '#');
    if (!id.is_constant() || is_suspect) written.subject = id.value();
    const bool has_syntax =
        !written.subject.is(Tag::Null) || !written.arguments.empty() || !written.text.is(Tag::Empty);
    if (has_syntax || !decorators.empty())
      header = space_.heap.make(
          Header{.decorators = decorators, .syntax = has_syntax ? space_.syntax.make(written) : nullptr});
  }

  const std::size_t first = space_.items.size();
  if (*at_ == '{') {
    const Setting guard(guard_, SIZE_MAX);
    const Setting branch(branch_, 0U);
    const Setting open(in_open_block_,
                       in_open_block_ || is_partial || (header && !header->decorators.empty()));
    each_in_braces([this] { item(); });
  }
  const std::span<const DraftItem> items = std::span(space_.items).subspan(first);
  const auto is_check = [](const DraftItem& draft) {
    return !draft.item.is_output() && !draft.item.expands();
  };
  if (kind.keyword == Keyword::Validate && id.value().is(Tag::Null) && !is_partial &&
      (!header || !header->syntax) && std::ranges::all_of(items, is_check)) {
    Body* body = take_body(first, Role::Validation, kind.name, at);
    add(ItemKind::Validation, nullptr, Value(Tag::Template, body), at,
        header ? header->decorators : Decorators());
    return extent(Construct::Validation, begin);
  }

  const auto is_literal = [](const DraftItem& draft) {
    return draft.slot.is(Tag::Block) ? draft.slot.as_block().id_size == 0
                                     : draft.slot.is_ready() && draft.item.kind == ItemKind::Attribute;
  };
  const bool holds_literals = !header && !is_partial && std::ranges::all_of(items, is_literal);
  if (!holds_literals) doubt_fields(kind_at, items);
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
  extent(Construct::Block, begin);
}

}  // namespace wcl::core
