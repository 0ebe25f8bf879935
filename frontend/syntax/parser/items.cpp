// The items of a body, but for blocks and macros.
#include "frontend/syntax/parser/item_parser.h"
#include "frontend/syntax/parser/likely_mistakes.h"

namespace wcl::core {

Detail& ItemParser::detail_of(DraftItem& draft) {
  if (!draft.item.detail) draft.item.detail = space().heap.make<Detail>();
  return *draft.item.detail;
}

void ItemParser::decorate(DraftItem& draft, Decorators decorators) {
  detail_of(draft).decorators = decorators;
  if (draft.item.name && find_decorator(decorators, DecoratorKind::Sensitive)) {
    parsed_.sensitive_names.push_back(draft.item.name);
  }
}

std::span<const Name* const> ItemParser::mentions_in(Node header) {
  std::vector<const Name*> names;
  for_each_node(space().heap.budget(), header, [&](Node node) {
    if (node.is(Syntax::Name)) names.push_back(node.as_name());
  });
  std::ranges::sort(names);
  names.erase(std::ranges::unique(names).begin(), names.end());
  return space().heap.copy(names);
}

void ItemParser::body_items(bool of_directives) {
  if (of_directives) return in().each_in_braces([this] { directive(); });
  in().each_in_braces([this] { item(); });
}

Body* ItemParser::take_body(std::size_t first, Role role, const Name* name, Loc at) {
  Body* body = space().build_body(std::span(space().items).subspan(first), role, name, at);
  space().items.truncate(first);
  return body;
}

Decorators ItemParser::decorators_and_calls() {
  std::vector<Decorator> found;
  const char* stray = shares_line_with_item(in()) ? in().at() : nullptr;
  while (in().peek() == '@') {
    const char* begin = in().at();
    const bool opens_line = in().starts_line() || in().last_end()[-1] == '{';
    const std::size_t token = in().outline() ? in().outline()->tokens.size() : 0;
    const Decorator one = declarations_.decorator();
    if (stray && in().starts_line()) {
      report_stray_decorator(in(), std::exchange(stray, nullptr));
      found.clear();
      continue;
    }
    const bool is_last = in().peek() == '}' || in().at_end();
    // Moved to a line of its own, this one could turn into a call.
    if (in().outline() && one.kind == DecoratorKind::Other && !opens_line && in().starts_line())
      in().outline()->tokens[token].starts_item = false;
    if (one.kind != DecoratorKind::Other || !opens_line || !(in().starts_line() || is_last)) {
      found.push_back(one);
    } else if (is_last ||
               std::ranges::find(options_.function_macros, one.name) != options_.function_macros.end()) {
      call(one.name, one.loc, one.arguments);
      in().extent(Construct::Call, begin);
    } else {
      std::vector<const Name*>& lone = parsed_.lone_decorators;
      if (lone.empty() || lone.back() != one.name) lone.push_back(one.name);
      found.push_back(one);
    }
  }
  return space().heap.copy(found);
}

void ItemParser::refuse_in_generator(std::string_view what) {
  if (!in_generator_) return;
  in().report(Code::E001, in().at(), fmt::format("{} cannot stand in a loop, a branch or a macro", what),
              "it holds for the whole document; move it to the top level");
}

void ItemParser::unusual_item() {
  const char* begin = in().at();
  Decorators decorators;
  if (in().peek() == '@') {
    decorators = decorators_and_calls();
    if (decorators.empty()) return;
    begin = in().text_at(decorators[0].loc);
  }
  if (is_word_start(in().peek())) return word_item(in().peek_word(), begin, decorators);
  if (in().peek() != '"') in().unexpected("an attribute or a block");
  const char* name_at = in().at();
  attribute(expressions_.expect_label(TokenRole::AttributeName, "an attribute's name"), name_at, begin,
            decorators);
}

void ItemParser::word_item(Word word, const char* begin, Decorators decorators) {
  const char* name_at = in().at();
  const char* after = in().look_past_word(word.end);
  if (in().is_attribute_sign(after)) {
    in().take(word.end, TokenRole::AttributeName);
    return attribute(word.name, name_at, begin, decorators);
  }
  if (word.keyword >= Keyword::If && *after != '{') return keyword_item(word, begin, decorators);
  if (*word.end != '(') return block(word, begin, decorators, false);
  if (!decorators.empty()) in().refuse(Code::E001, begin, "a macro call takes no decorator");
  in().take(word.end, TokenRole::Callee);
  call(word.name, in().loc(name_at), expressions_.argument_list());
  in().extent(Construct::Call, begin);
}

void ItemParser::keyword_item(Word word, const char* begin, Decorators decorators) {
  const Decorator* mark = find_decorator(decorators, DecoratorKind::Sensitive);
  if (mark && (word.keyword == Keyword::If || word.keyword == Keyword::For)) {
    in().warn(in().text_at(mark->loc), "on a loop or a branch, `@sensitive` hides nothing",
              "put it on the attributes or blocks inside");
  }
  Construct construct = Construct::If;
  switch (word.keyword) {
    case Keyword::Let: return let(ItemKind::Let, begin, decorators);
    case Keyword::Export: return exported(begin, decorators);
    case Keyword::Table: return table(begin, decorators, false);
    case Keyword::For: return loop(begin, decorators);
    case Keyword::Schema:
      refuse_in_generator("a schema");
      return declarations_.schema(begin, decorators, false);
    case Keyword::DecoratorSchema:
      refuse_in_generator("a decorator schema");
      return declarations_.schema(begin, decorators, true);
    case Keyword::Partial: {
      in().take(word.end, TokenRole::Keyword);
      if (!is_word_start(in().peek())) in().unexpected("a block, `table` or `let`");
      const Word next = in().peek_word();
      const bool is_kind = *in().look_past(next.end) == '{';
      if (next.keyword == Keyword::Let && !is_kind) return let(ItemKind::PartialLet, begin, decorators);
      if (next.keyword == Keyword::Table && !is_kind) return table(begin, decorators, true);
      return block(next, begin, decorators, true);
    }
    case Keyword::If: branching(false, decorators); break;
    case Keyword::Import: import(), construct = Construct::Import; break;
    case Keyword::Macro: macro(decorators), construct = Construct::Macro; break;
    case Keyword::SymbolSet:
      refuse_in_generator("a symbol set");
      declarations_.symbol_set();
      construct = Construct::SymbolSet;
      break;
    case Keyword::Declare:
      refuse_in_generator("`declare`");
      declarations_.declare();
      construct = Construct::Declare;
      break;
    case Keyword::Validation: validation(decorators), construct = Construct::Validation; break;
    case Keyword::Assert: assertion(decorators), construct = Construct::Assert; break;
    default: {
      if (*word.end != '(') return block(word, begin, decorators, false);
      const Loc at = in().loc();
      in().take(word.end, TokenRole::Callee);
      call(word.name, at, expressions_.argument_list());
      construct = Construct::Call;
    }
  }
  const bool keeps_decorators = construct != Construct::Import && construct != Construct::SymbolSet &&
                                construct != Construct::Declare && construct != Construct::Call;
  if (!keeps_decorators && !decorators.empty())
    add(ItemKind::Check, nullptr, Value(), decorators[0].loc, decorators);
  in().extent(construct, begin);
}

void ItemParser::attribute(const Name* name, const char* name_at, const char* begin, Decorators decorators) {
  if (!is_assign(in().at())) in().unexpected("`=`");
  in().take(in().at() + 1, TokenRole::Assign);
  const char* value_at = in().at();
  const Node value = expressions_.expression();
  in().extent(Construct::Value, value_at);
  if (in().peek() == '@') [[unlikely]]
    decorators = declarations_.trailing_decorators(decorators);
  add(ItemKind::Attribute, name, value.value(), in().loc(name_at), decorators);
  in().extent(Construct::Attribute, begin);
}

void ItemParser::let(ItemKind kind, const char* begin, Decorators decorators) {
  in().take(in().at() + 3, TokenRole::Keyword);
  const Loc at = in().loc();
  const Name* name = in().expect_name(TokenRole::Definition, "a name");
  if (in().peek() != '=')
    in().unexpected("`=`", in().peek() == '-' ? "a variable's name has no hyphen; use `_`" : "");
  in().take(in().at() + 1, TokenRole::Assign);
  const char* value_at = in().at();
  const Node value = expressions_.expression();
  in().extent(Construct::Value, value_at);
  DraftItem& draft = add(kind, name, value.value(), at, declarations_.trailing_decorators(decorators));
  if (value.is(Syntax::Lambda) && kind != ItemKind::PartialLet) {
    if (name->text == "query")
      in().warn(in().text_at(at), "`query(...)` is always a query, never a call of this", "rename it");
    draft.item.flags |= Item::kLambda;
    detail_of(draft).lambda = value.value();
  }
  in().extent(Construct::Let, begin);
}

void ItemParser::table(const char* begin, Decorators decorators, bool is_partial) {
  in().take(in().at() + 5, TokenRole::Keyword);
  const char* name_at = in().at();
  if (in().peek() != '"' && in().peek() != '#' && !is_word_start(in().peek()))
    in().unexpected("the table's name");
  const Node written = in().peek() == '"' ? expressions_.string(TokenRole::Definition)
                                          : expressions_.id(TokenRole::Definition);
  if (!written.is_constant()) in().refuse(Code::E001, name_at, "a table's name cannot be computed");
  const Name* name = space().names.intern(written.value().text());
  TableLiteral& literal = *space().heap.make<TableLiteral>();
  decorators = declarations_.trailing_decorators(decorators);
  if (in().accept(':', TokenRole::Assign))
    literal.schema_name = expressions_.expect_label(TokenRole::Type, "a schema's name");
  decorators = declarations_.trailing_decorators(decorators);
  Node rows;
  if (in().accept('=', TokenRole::Assign)) {
    const char* value_at = in().at();
    rows = space().make_node(Syntax::Table, in().loc(name_at),
                             {Node::of(&literal), expressions_.expression()}, true);
    in().extent(Construct::Value, value_at);
    decorators = declarations_.trailing_decorators(decorators);
  } else {
    rows = tables_.table_body(literal, in().loc(name_at));
  }
  add(ItemKind::Table, name, rows.value(), in().loc(name_at), decorators).item.flags =
      is_partial ? Item::kPartial : 0U;
  in().extent(Construct::Table, begin);
}

void ItemParser::import() {
  const char* begin = in().at();
  const bool is_optional = in().peek(6) == '?';
  in().take(in().at() + (is_optional ? 7 : 6), TokenRole::Keyword);
  Import import{{}, in().loc(), space().items.size(), is_optional, in().peek() == '<'};
  if (import.is_library) {
    const char* close = find_any<'>', '\n'>(in().at());
    if (*close != '>') in().refuse(Code::E002, in().at(), "the library's name lacks its `>`");
    import.path = {in().at() + 1, close};
    in().take(close + 1, TokenRole::String);
  } else {
    if (in().peek() != '"') in().unexpected("a path in quotes, or a library in `<>`");
    import.path = expressions_.expect_label(TokenRole::String, "an import's path")->text;
  }
  if (!in().is_at_top_level())
    return in().report(Code::E001, begin, "an import can only stand at the top level");
  parsed_.imports.push_back(import);
}

void ItemParser::exported(const char* begin, Decorators decorators) {
  if (!in().is_at_top_level()) in().report(Code::E036, in().at(), "`export` can only stand at the top level");
  in().take(in().at() + 6, TokenRole::Keyword);
  if (in().at_word("let")) return let(ItemKind::Export, begin, decorators);
  const Loc at = in().loc();
  parsed_.exports.push_back({in().expect_name(TokenRole::Variable, "`let` or a name"), at});
  in().extent(Construct::Export, begin);
}

void ItemParser::loop(const char* begin, Decorators decorators) {
  const Loc at = in().loc();
  in().take(in().at() + 3, TokenRole::Keyword);
  const std::size_t first = space().items.size();
  HeaderSyntax header;
  Body* body = nullptr;
  {
    const ScopedValue guard(guard_, SIZE_MAX);
    const ScopedValue branch(branch_, 0U);
    const ScopedValue generator(in_generator_, true);
    do {
      const Loc name_at = in().loc();
      add(ItemKind::Parameter, in().expect_name(TokenRole::Parameter, "the loop's variable"), Value(),
          name_at);
    } while (space().items.size() == first + 1 && in().accept(',', TokenRole::Comma));
    if (!in().accept_word("in")) in().unexpected("`in`");
    header.subject = expressions_.expression().value();
    body_items();
    body = take_body(first, Role::Round, nullptr, at);
  }
  body->header = space().heap.make(Header{.syntax = space().syntax.make(header)});
  const auto mentions = mentions_in(header.subject);
  detail_of(add(ItemKind::For, nullptr, Value(Tag::Template, body), at, decorators)).mentions = mentions;
  in().extent(Construct::For, begin);
}

// `if` or `when`, with any `else`. The items of its branches follow it in the same body.
void ItemParser::branching(bool of_directives, Decorators decorators) {
  const std::string_view keyword = of_directives ? "when" : "if";
  const Loc at = in().loc();
  const std::size_t self = space().items.size();
  const std::size_t first = space().nodes.size();
  add(ItemKind::If, nullptr, Value(), at, decorators);
  {
    const ScopedValue guard(guard_, self);
    const ScopedValue branch(branch_, 0U);
    const ScopedValue generator(in_generator_, true);
    for (;; ++branch_) {
      const bool has_condition = in().accept_word(keyword);
      if (has_condition) {
        const Node condition = expressions_.expression();
        space().nodes.push_back(condition);
      }
      body_items(of_directives);
      if (!has_condition || !in().at_word("else")) break;
      if (const char* next = in().look_past(in().at() + 4); *next != '{' && !spells(next, keyword)) break;
      in().take(in().at() + 4, TokenRole::Keyword);
    }
  }
  if (!of_directives) warn_of_elif(in());
  const Node conditions = space().reduce(Syntax::Branches, at, first);
  space().items[self].slot = conditions.value();
  detail_of(space().items[self]).mentions = mentions_in(conditions);
}

void ItemParser::call(const Name* name, Loc at, std::span<Argument> given) {
  parsed_.calls_in_open_block |= in_open_block_;
  add(ItemKind::Call, nullptr, Value(Tag::Template, space().heap.make(MacroCall{name, given})), at);
}

void ItemParser::assertion(Decorators decorators) {
  const Loc at = in().loc();
  const char* ahead = in().at() + 6;
  in().take(ahead, TokenRole::Keyword);
  const std::size_t first = space().nodes.size();
  // `assert(condition, message)` is the builtin, and `assert (a) && b : message` is not.
  if (*ahead == '(') {
    expressions_.arguments();
    if (space().nodes.size() == first + 2) {
      space().nodes.push_back(Node::name(space().names.intern("assert"), at));
      std::rotate(space().nodes.end() - 3, space().nodes.end() - 1, space().nodes.end());
      add(ItemKind::Check, nullptr, space().reduce(Syntax::Call, at, first).value(), at, decorators);
      return;
    }
    if (space().nodes.size() != first + 1)
      in().refuse(Code::E001, ahead, "`assert` takes a condition and a message");
  }
  Node condition;
  {
    const auto colons = in().with_awaited_colons(1U);
    condition = *ahead == '(' ? expressions_.rest_of_expression(expressions_.postfix(space().nodes.back()))
                              : expressions_.expression();
    space().nodes.truncate(first);
  }
  if (!in().accept(':', TokenRole::Binary)) in().unexpected("`:` and the message");
  const Node message = expressions_.expression();
  decorators = declarations_.trailing_decorators(decorators);
  const bool warns = find_decorator(decorators, DecoratorKind::Warning) != nullptr;
  add(ItemKind::Check, nullptr, space().make_node(Syntax::Assert, at, {condition, message}, warns).value(),
      at, decorators);
}

void ItemParser::validation(Decorators decorators) {
  const char* begin = in().at();
  in().take(in().at() + 10, TokenRole::Keyword);
  const Name* name = expressions_.expect_label(TokenRole::Definition, "the validation's name");
  decorators = declarations_.trailing_decorators(decorators);
  const std::size_t first = space().items.size();
  Body* body = nullptr;
  {
    const ScopedValue guard(guard_, SIZE_MAX);
    const ScopedValue branch(branch_, 0U);
    const std::size_t reported = parsed_.reports.all().size();
    body_items();
    std::optional<Node> check;
    std::optional<Node> message;
    for (DraftItem& draft : std::span(space().items).subspan(first)) {
      if (!draft.item.is_output() && !draft.item.expands()) continue;
      const std::string_view key =
          draft.item.kind == ItemKind::Attribute && draft.item.guard == 0 ? draft.item.name->text : "";
      std::optional<Node>& part = key == "check" ? check : message;
      if ((key != "check" && key != "message") || part) {
        in().refuse(Code::E001, in().text_at(draft.loc),
                    "a validation holds `let`s, one `check` and one `message`");
      }
      part = draft.slot;
      draft = {{.kind = ItemKind::Check}, Value(), draft.loc};
    }
    // The item that could not be read may be the check.
    if (!check && parsed_.reports.has_errors() && parsed_.reports.all().size() > reported)
      throw AbandonItem{};
    if (!check) in().refuse(Code::E001, begin, "this validation has no `check`");
    const Node title =
        make_string(space().heap, fmt::format("validation \"{}\" failed{}", name->text, message ? ": " : ""));
    const Node text =
        message ? space().make_node(Syntax::Interpolation, in().loc(begin), {title, *message}) : title;
    const bool warns = find_decorator(decorators, DecoratorKind::Warning) != nullptr;
    add(ItemKind::Check, nullptr,
        space().make_node(Syntax::Assert, in().loc(begin), {*check, text}, warns).value(), in().loc(begin));
    body = take_body(first, Role::Validation, name, in().loc(begin));
  }
  add(ItemKind::Validation, nullptr, Value(Tag::Template, body), in().loc(begin), decorators);
}

}  // namespace wcl::core
