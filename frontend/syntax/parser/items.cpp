// The items of a body, but for blocks, tables and declarations.
#include "frontend/syntax/parser/parser.h"

namespace wcl::core {

Detail& Parser::detail_of(DraftItem& draft) {
  if (!draft.item.detail) draft.item.detail = space_.heap.make<Detail>();
  return *draft.item.detail;
}

void Parser::decorate(DraftItem& draft, Decorators decorators) {
  detail_of(draft).decorators = decorators;
  if (draft.item.name && find_decorator(decorators, DecoratorKind::Sensitive)) {
    parsed_.sensitive_names.push_back(draft.item.name);
  }
}

std::span<const Name* const> Parser::mentions_in(Node header) {
  std::vector<const Name*> names;
  for_each_node(space_.heap.budget(), header, [&](Node node) {
    if (node.is(Syntax::Name)) names.push_back(node.as_name());
  });
  std::ranges::sort(names);
  names.erase(std::ranges::unique(names).begin(), names.end());
  return space_.heap.copy(names);
}

void Parser::body_items(bool of_directives) {
  if (of_directives) return each_in_braces([this] { directive(); });
  each_in_braces([this] { item(); });
}

Body* Parser::take_body(std::size_t first, Role role, const Name* name, Loc at) {
  Body* body = space_.build_body(std::span(space_.items).subspan(first), role, name, at);
  space_.items.truncate(first);
  return body;
}

// `word :name` starts a block only if a brace follows the symbols.
bool Parser::is_attribute_sign(const char* after) {
  if (*after != ':') return is_assign(after);
  if (after[-1] != ' ' && after[-1] != '\t') return true;
  const char* at = after;
  while (*at == ':' && is_word_start(at[1])) at = look_past(skip_word(at + 1));
  return at == after || *at != '{';
}

void Parser::item() {
  const char* begin = at_;
  Decorators decorators;
  if (*at_ == '@') [[unlikely]] {
    decorators = leading_decorators(true);
    if (decorators.empty()) return;
    begin = begin_ + (static_cast<std::uint32_t>(decorators[0].loc) - base_);
  }
  const char* name_at = at_;
  if (!is_word_start(*at_)) {
    if (*at_ != '"') unexpected("an attribute or a block");
    return attribute(expect_label(TokenRole::AttributeName, "an attribute's name"), name_at, begin,
                     decorators);
  }
  const Word word = peek_word();
  const char* after = word.end + (*word.end == ' ' ? 1 : 0);
  if (kMayBeTrivia[static_cast<unsigned char>(*after)]) after = look_past(word.end);
  if (is_attribute_sign(after)) {
    take(word.end, TokenRole::AttributeName);
    return attribute(word.name, name_at, begin, decorators);
  }
  if (word.keyword >= Keyword::If && *after != '{') return keyword_item(word, begin, decorators);
  if (*word.end != '(') return block(word, begin, decorators, false);
  if (!decorators.empty()) refuse(Code::E001, begin, "a macro call takes no decorator");
  take(word.end, TokenRole::Callee);
  call(word.name, loc(name_at), argument_list());
  extent(Construct::Call, begin);
}

void Parser::keyword_item(Word word, const char* begin, Decorators decorators) {
  const Decorator* mark = find_decorator(decorators, DecoratorKind::Sensitive);
  if (mark && (word.keyword == Keyword::If || word.keyword == Keyword::For)) {
    warn(begin_ + file_.offset(mark->loc), "on a loop or a branch, `@sensitive` hides nothing",
         "put it on the attributes or blocks inside");
  }
  Construct construct = Construct::If;
  switch (word.keyword) {
    case Keyword::Let: return let(ItemKind::Let, begin, decorators);
    case Keyword::Export: return exported(begin, decorators);
    case Keyword::Table: return table(begin, decorators, false);
    case Keyword::For: return loop(begin, decorators);
    case Keyword::Schema: return schema(begin, decorators, false);
    case Keyword::DecoratorSchema: return schema(begin, decorators, true);
    case Keyword::Partial: {
      take(word.end, TokenRole::Keyword);
      if (!is_word_start(*at_)) unexpected("a block, `table` or `let`");
      const Word next = peek_word();
      const bool is_kind = *look_past(next.end) == '{';
      if (next.keyword == Keyword::Let && !is_kind) return let(ItemKind::PartialLet, begin, decorators);
      if (next.keyword == Keyword::Table && !is_kind) return table(begin, decorators, true);
      return block(next, begin, decorators, true);
    }
    case Keyword::If: branching(false, decorators); break;
    case Keyword::Import: import(), construct = Construct::Import; break;
    case Keyword::Macro: macro(decorators), construct = Construct::Macro; break;
    case Keyword::SymbolSet: symbol_set(), construct = Construct::SymbolSet; break;
    case Keyword::Declare: declare(), construct = Construct::Declare; break;
    case Keyword::Validation: validation(decorators), construct = Construct::Validation; break;
    case Keyword::Assert: assertion(decorators), construct = Construct::Assert; break;
    default: {
      if (*word.end != '(') return block(word, begin, decorators, false);
      const Loc at = loc();
      take(word.end, TokenRole::Callee);
      call(word.name, at, argument_list());
      construct = Construct::Call;
    }
  }
  const bool keeps_decorators = construct != Construct::Import && construct != Construct::SymbolSet &&
                                construct != Construct::Declare && construct != Construct::Call;
  if (!keeps_decorators && !decorators.empty())
    add(ItemKind::Check, nullptr, Value(), decorators[0].loc, decorators);
  extent(construct, begin);
}

void Parser::attribute(const Name* name, const char* name_at, const char* begin, Decorators decorators) {
  if (!is_assign(at_)) unexpected("`=`");
  take(at_ + 1, TokenRole::Assign);
  const char* value_at = at_;
  const Node value = expression();
  extent(Construct::Value, value_at);
  if (*at_ == '@') [[unlikely]]
    decorators = trailing_decorators(decorators);
  add(ItemKind::Attribute, name, value.value(), loc(name_at), decorators);
  extent(Construct::Attribute, begin);
}

void Parser::let(ItemKind kind, const char* begin, Decorators decorators) {
  take(at_ + 3, TokenRole::Keyword);
  const Loc at = loc();
  const Name* name = expect_name(TokenRole::Definition, "a name");
  if (*at_ != '=') unexpected("`=`", *at_ == '-' ? "a variable's name has no hyphen; use `_`" : "");
  take(at_ + 1, TokenRole::Assign);
  const char* value_at = at_;
  const Node value = expression();
  extent(Construct::Value, value_at);
  DraftItem& draft = add(kind, name, value.value(), at, trailing_decorators(decorators));
  if (value.is(Syntax::Lambda) && kind != ItemKind::PartialLet) {
    if (name->text == "query")
      warn(begin_ + file_.offset(at), "`query(...)` is always a query, never a call of this", "rename it");
    draft.item.flags |= Item::kLambda;
    detail_of(draft).lambda = value.value();
  }
  extent(Construct::Let, begin);
}

void Parser::import() {
  const char* begin = at_;
  const bool is_optional = at_[6] == '?';
  take(at_ + (is_optional ? 7 : 6), TokenRole::Keyword);
  Import import{{}, loc(), space_.items.size(), is_optional, *at_ == '<'};
  if (import.is_library) {
    const char* close = find_any<'>', '\n'>(at_);
    if (*close != '>') refuse(Code::E002, at_, "the library's name lacks its `>`");
    import.path = {at_ + 1, close};
    take(close + 1, TokenRole::String);
  } else {
    if (*at_ != '"') unexpected("a path in quotes, or a library in `<>`");
    import.path = expect_label(TokenRole::String, "an import's path")->text;
  }
  if (depth_ > 0) return report(Code::E001, begin, "an import can only stand at the top level");
  parsed_.imports.push_back(import);
}

void Parser::exported(const char* begin, Decorators decorators) {
  if (depth_ > 0) report(Code::E036, at_, "`export` can only stand at the top level");
  take(at_ + 6, TokenRole::Keyword);
  if (at_word("let")) return let(ItemKind::Export, begin, decorators);
  const Loc at = loc();
  parsed_.exports.push_back({expect_name(TokenRole::Variable, "`let` or a name"), at});
  extent(Construct::Export, begin);
}

void Parser::loop(const char* begin, Decorators decorators) {
  const Loc at = loc();
  take(at_ + 3, TokenRole::Keyword);
  const std::size_t first = space_.items.size();
  HeaderSyntax header;
  Body* body = nullptr;
  {
    const Setting guard(guard_, SIZE_MAX);
    const Setting branch(branch_, 0U);
    const Setting generator(in_generator_, true);
    do {
      const Loc name_at = loc();
      add(ItemKind::Parameter, expect_name(TokenRole::Parameter, "the loop's variable"), Value(), name_at);
    } while (space_.items.size() == first + 1 && accept(',', TokenRole::Comma));
    if (!accept_word("in")) unexpected("`in`");
    header.subject = expression().value();
    body_items();
    body = take_body(first, Role::Round, nullptr, at);
  }
  body->header = space_.heap.make(Header{.syntax = space_.syntax.make(header)});
  const auto mentions = mentions_in(header.subject);
  detail_of(add(ItemKind::For, nullptr, Value(Tag::Template, body), at, decorators)).mentions = mentions;
  extent(Construct::For, begin);
}

// `if` or `when`, with any `else`. The items of its branches follow it in the same body.
void Parser::branching(bool of_directives, Decorators decorators) {
  const std::string_view keyword = of_directives ? "when" : "if";
  const Loc at = loc();
  const std::size_t self = space_.items.size();
  const std::size_t first = space_.nodes.size();
  add(ItemKind::If, nullptr, Value(), at, decorators);
  {
    const Setting guard(guard_, self);
    const Setting branch(branch_, 0U);
    const Setting generator(in_generator_, true);
    for (;; ++branch_) {
      const bool has_condition = accept_word(keyword);
      if (has_condition) {
        const Node condition = expression();
        space_.nodes.push_back(condition);
      }
      body_items(of_directives);
      if (!has_condition || !at_word("else")) break;
      if (const char* next = look_past(at_ + 4); *next != '{' && !spells(next, keyword)) break;
      take(at_ + 4, TokenRole::Keyword);
    }
  }
  if (!of_directives) doubt_branch();
  const Node conditions = reduce(Syntax::Branches, at, first);
  space_.items[self].slot = conditions.value();
  detail_of(space_.items[self]).mentions = mentions_in(conditions);
}

void Parser::call(const Name* name, Loc at, std::span<Argument> given) {
  parsed_.calls_in_open_block |= in_open_block_;
  add(ItemKind::Call, nullptr, Value(Tag::Template, space_.heap.make(MacroCall{name, given})), at);
}

void Parser::assertion(Decorators decorators) {
  const Loc at = loc();
  const char* ahead = at_ + 6;
  take(ahead, TokenRole::Keyword);
  const std::size_t first = space_.nodes.size();
  // `assert(condition, message)` is the builtin, and `assert (a) && b : message` is not.
  if (*ahead == '(') {
    arguments();
    if (space_.nodes.size() == first + 2) {
      space_.nodes.push_back(Node::name(space_.names.intern("assert"), at));
      std::rotate(space_.nodes.end() - 3, space_.nodes.end() - 1, space_.nodes.end());
      add(ItemKind::Check, nullptr, reduce(Syntax::Call, at, first).value(), at, decorators);
      return;
    }
    if (space_.nodes.size() != first + 1)
      refuse(Code::E001, ahead, "`assert` takes a condition and a message");
  }
  Node condition;
  {
    const Setting choices(open_choices_, 1U);
    condition = *ahead == '(' ? rest_of_expression(postfix(space_.nodes.back())) : expression();
    space_.nodes.truncate(first);
  }
  if (!accept(':', TokenRole::Binary)) unexpected("`:` and the message");
  const Node message = expression();
  decorators = trailing_decorators(decorators);
  const bool warns = find_decorator(decorators, DecoratorKind::Warning) != nullptr;
  add(ItemKind::Check, nullptr, make(Syntax::Assert, at, {condition, message}, warns).value(), at,
      decorators);
}

void Parser::validation(Decorators decorators) {
  const char* begin = at_;
  take(at_ + 10, TokenRole::Keyword);
  const Name* name = expect_label(TokenRole::Definition, "the validation's name");
  decorators = trailing_decorators(decorators);
  const std::size_t first = space_.items.size();
  Body* body = nullptr;
  {
    const Setting guard(guard_, SIZE_MAX);
    const Setting branch(branch_, 0U);
    const std::size_t reported = parsed_.reports.all().size();
    body_items();
    std::optional<Node> check;
    std::optional<Node> message;
    for (DraftItem& draft : std::span(space_.items).subspan(first)) {
      if (!draft.item.is_output() && !draft.item.expands()) continue;
      const std::string_view key =
          draft.item.kind == ItemKind::Attribute && draft.item.guard == 0 ? draft.item.name->text : "";
      std::optional<Node>& part = key == "check" ? check : message;
      if ((key != "check" && key != "message") || part) {
        refuse(Code::E001, begin_ + file_.offset(draft.loc),
               "a validation holds `let`s, one `check` and one `message`");
      }
      part = draft.slot;
      draft = {{.kind = ItemKind::Check}, Value(), draft.loc};
    }
    // The item that could not be read may be the check.
    if (!check && parsed_.reports.has_errors() && parsed_.reports.all().size() > reported) throw Abandon{};
    if (!check) refuse(Code::E001, begin, "this validation has no `check`");
    const Node title =
        make_string(space_.heap, fmt::format("validation \"{}\" failed{}", name->text, message ? ": " : ""));
    const Node text = message ? make(Syntax::Interpolation, loc(begin), {title, *message}) : title;
    const bool warns = find_decorator(decorators, DecoratorKind::Warning) != nullptr;
    add(ItemKind::Check, nullptr, make(Syntax::Assert, loc(begin), {*check, text}, warns).value(),
        loc(begin));
    body = take_body(first, Role::Validation, name, loc(begin));
  }
  add(ItemKind::Validation, nullptr, Value(Tag::Template, body), loc(begin), decorators);
}

}  // namespace wcl::core
