// Macro definitions, and the directives of attribute macros.
#include "frontend/syntax/parser/item_parser.h"

namespace wcl::core {

void ItemParser::macro(Decorators decorators) {
  refuse_in_generator("a macro");
  in().take(in().at() + 5, TokenRole::Keyword);
  const Loc at = in().loc();
  const bool changes_blocks = in().peek() == '@';
  const char* name_at = in().at() + (changes_blocks ? 1 : 0);
  if (!is_word_start(*name_at)) in().unexpected("the macro's name");
  const Name* name = space().names.intern({name_at, skip_word(name_at)});
  in().take(skip_word(name_at), TokenRole::Definition);

  const std::size_t first = space().items.size();
  const ScopedValue guard(guard_, SIZE_MAX);
  const ScopedValue branch(branch_, 0U);
  const ScopedValue generator(in_generator_, true);
  const ScopedValue inside(in_macro_, true);
  const ScopedValue open(in_open_block_, changes_blocks);
  if (changes_blocks) add(ItemKind::Hidden, nullptr, Value(), at);
  if (in().peek() == '(') {
    in().each_in_brackets(TokenRole::OpenTight, ')', [this] {
      const Loc parameter_at = in().loc();
      const Name* parameter = in().expect_name(TokenRole::Parameter, "a parameter");
      const Type* declared =
          in().accept(':', TokenRole::Assign) ? space().heap.make(declarations_.type()) : nullptr;
      const Value fallback =
          in().accept('=', TokenRole::Assign) ? expressions_.expression().value() : Value(Tag::Empty);
      DraftItem& draft = add(ItemKind::Parameter, parameter, fallback, parameter_at);
      if (declared) detail_of(draft).type = declared;
    });
  }
  decorators = declarations_.trailing_decorators(decorators);
  body_items(changes_blocks);
  Body* body = take_body(first, changes_blocks ? Role::AttributeMacro : Role::Macro, name, at);
  body->header = space().heap.make(Header{.decorators = decorators});
  parsed_.macros.push_back(body);
}

// `name`, `kind#id`, `kind#*` or `kind[n]`, where the kind may be `table`.
Selection ItemParser::selection() {
  const bool is_quoted = in().peek() == '"';
  Selection chosen{expressions_.expect_label(TokenRole::Kind, "a name or a kind")};
  if (in().peek() == '#' && in().peek(1) == '*') {
    in().take(in().at() + 2, TokenRole::Dot);
    chosen.by = Selection::By::All;
  } else if (in().peek() == '#' && in().touches()) {
    const char* begin = in().at();
    if (in().peek(1) == '"') in().take(in().at() + 1, TokenRole::Dot);
    const Node given = in().peek() == '"' ? expressions_.string() : expressions_.id(TokenRole::Id);
    if (!given.is_constant()) in().refuse(Code::E001, begin, "the ID in a directive cannot be computed");
    chosen.by = Selection::By::Id;
    chosen.id = given.value().text();
  } else if (in().peek() == '[' && in().touches()) {
    in().take(in().at() + 1, TokenRole::OpenTight);
    const char* begin = in().at();
    const Value index = is_digit(in().peek()) ? expressions_.number() : Value();
    if (!index.is(Tag::Int) || index.as_int() >= kNone)
      in().refuse(Code::E001, begin, "expected an index, counted from 0");
    in().expect(']', TokenRole::CloseGroup);
    chosen.by = Selection::By::Index;
    chosen.index = static_cast<std::uint32_t>(index.as_int());
  }
  if (!is_quoted && chosen.by != Selection::By::Name && chosen.name->text == "table") chosen.name = nullptr;
  return chosen;
}

bool ItemParser::row_directive() {
  const Loc at = in().loc();
  Node change;
  if (in().accept_word("clear_rows")) {
    change = space().make_node(Syntax::RemoveRows, at, {Value::boolean(true)});
  } else if (in().accept_word("inject_rows")) {
    change = space().make_node(Syntax::InjectRows, at,
                               {tables_.table_body(*space().heap.make<TableLiteral>(), at)});
  } else if (const bool removes = in().accept_word("remove_rows");
             removes || in().accept_word("update_rows")) {
    if (!in().accept_word("where")) in().unexpected("`where`");
    const Node wanted = expressions_.condition(false);
    if (removes) {
      change = space().make_node(Syntax::RemoveRows, at, {wanted});
    } else {
      const std::size_t first = space().nodes.size();
      in().each_in_braces([this] {
        if (!in().accept_word("set")) in().unexpected("`set`");
        in().each_in_braces([this] {
          const Value column =
              Value::string(expressions_.expect_label(TokenRole::AttributeName, "a column's name")->text);
          if (!is_assign(in().at())) in().unexpected("`=`");
          in().take(in().at() + 1, TokenRole::Assign);
          const Node value = expressions_.condition(false);
          space().nodes.append({column, value});
        });
      });
      change = space().make_node(Syntax::UpdateRows, at, {wanted, space().reduce(Syntax::Map, at, first)});
    }
  } else {
    return false;
  }
  add(ItemKind::Rows, nullptr, change.value(), at);
  return true;
}

void ItemParser::directive() {
  const char* begin = in().at();
  const Loc at = in().loc();
  const std::size_t first = space().items.size();
  const auto body = [&](Role role) {
    const ScopedValue guard(guard_, SIZE_MAX);
    const ScopedValue branch(branch_, 0U);
    for (int hidden = role == Role::Update ? 2 : 0; hidden > 0; --hidden)
      add(ItemKind::Hidden, nullptr, Value(), at);
    body_items(role == Role::Update);
    Body* made = take_body(first, role, nullptr, at);
    made->header = space().heap.make<Header>();
    return made;
  };
  if (in().at_word("let")) return let(ItemKind::Let, begin, {});
  if (in().at_word("assert")) {
    assertion({});
  } else if (in().at_word("when")) {
    branching(true, {});
  } else if (const bool injects = in().accept_word("inject"); injects || in().accept_word("set")) {
    const Value made(Tag::Template, body(injects ? Role::Inject : Role::Set));
    add(injects ? ItemKind::Inject : ItemKind::Set, nullptr, made, at);
  } else if (in().accept_word("remove")) {
    std::vector<Selection> selections;
    if (in().peek() != '[') in().unexpected("`[`");
    in().each_in_brackets(TokenRole::OpenGroup, ']', [&] { selections.push_back(selection()); });
    detail_of(add(ItemKind::Remove, nullptr, Value(), at)).selections = space().heap.copy(selections);
  } else if (in().accept_word("update")) {
    parsed_.has_update = true;
    const std::array chosen{selection()};
    const Value made = Value::internal(body(Role::Update));
    detail_of(add(ItemKind::Update, nullptr, made, at)).selections = space().heap.copy(chosen);
  } else if (!row_directive()) {
    in().unexpected("`inject`, `set`, `remove`, `update` or `when`");
  }
  in().extent(Construct::Directive, begin);
}

}  // namespace wcl::core
