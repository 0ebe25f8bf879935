// Macro definitions, and the directives of attribute macros.
#include "frontend/syntax/parser/parser.h"

namespace wcl::core {

void Parser::macro(Decorators decorators) {
  refuse_in_generator("a macro");
  take(at_ + 5, TokenRole::Keyword);
  const Loc at = loc();
  const bool changes_blocks = *at_ == '@';
  const char* name_at = at_ + (changes_blocks ? 1 : 0);
  if (!is_word_start(*name_at)) unexpected("the macro's name");
  const Name* name = space_.names.intern({name_at, skip_word(name_at)});
  take(skip_word(name_at), TokenRole::Definition);

  const std::size_t first = space_.items.size();
  const Setting guard(guard_, SIZE_MAX);
  const Setting branch(branch_, 0U);
  const Setting generator(in_generator_, true);
  const Setting inside(in_macro_, true);
  const Setting open(in_open_block_, changes_blocks);
  if (changes_blocks) add(ItemKind::Hidden, nullptr, Value(), at);
  if (*at_ == '(') {
    each_in_brackets(TokenRole::OpenTight, ')', [this] {
      const Loc parameter_at = loc();
      const Name* parameter = expect_name(TokenRole::Parameter, "a parameter");
      const Type* declared = accept(':', TokenRole::Assign) ? space_.heap.make(type()) : nullptr;
      const Value fallback = accept('=', TokenRole::Assign) ? expression().value() : Value(Tag::Empty);
      DraftItem& draft = add(ItemKind::Parameter, parameter, fallback, parameter_at);
      if (declared) detail_of(draft).type = declared;
    });
  }
  decorators = trailing_decorators(decorators);
  body_items(changes_blocks);
  Body* body = take_body(first, changes_blocks ? Role::AttributeMacro : Role::Macro, name, at);
  body->header = space_.heap.make(Header{.decorators = decorators});
  parsed_.macros.push_back(body);
}

// `name`, `kind#id`, `kind#*` or `kind[n]`, where the kind may be `table`.
Selection Parser::selection() {
  const bool is_quoted = *at_ == '"';
  Selection chosen{expect_label(TokenRole::Kind, "a name or a kind")};
  if (at_[0] == '#' && at_[1] == '*') {
    take(at_ + 2, TokenRole::Dot);
    chosen.by = Selection::By::All;
  } else if (*at_ == '#' && touches()) {
    const char* begin = at_;
    if (at_[1] == '"') take(at_ + 1, TokenRole::Dot);
    const Node given = *at_ == '"' ? string() : id(TokenRole::Id);
    if (!given.is_constant()) refuse(Code::E001, begin, "the ID in a directive cannot be computed");
    chosen.by = Selection::By::Id;
    chosen.id = given.value().text();
  } else if (*at_ == '[' && touches()) {
    take(at_ + 1, TokenRole::OpenTight);
    const char* begin = at_;
    const Value index = is_digit(*at_) ? number() : Value();
    if (!index.is(Tag::Int) || index.as_int() >= kNone)
      refuse(Code::E001, begin, "expected an index, counted from 0");
    expect(']', TokenRole::CloseGroup);
    chosen.by = Selection::By::Index;
    chosen.index = static_cast<std::uint32_t>(index.as_int());
  }
  if (!is_quoted && chosen.by != Selection::By::Name && chosen.name->text == "table") chosen.name = nullptr;
  return chosen;
}

bool Parser::row_directive() {
  const Loc at = loc();
  Node change;
  if (accept_word("clear_rows")) {
    change = make(Syntax::RemoveRows, at, {Value::boolean(true)});
  } else if (accept_word("inject_rows")) {
    change = make(Syntax::InjectRows, at, {table_body(*space_.heap.make<TableLiteral>(), at)});
  } else if (const bool removes = accept_word("remove_rows"); removes || accept_word("update_rows")) {
    if (!accept_word("where")) unexpected("`where`");
    const Node wanted = condition(false);
    if (removes) {
      change = make(Syntax::RemoveRows, at, {wanted});
    } else {
      const std::size_t first = space_.nodes.size();
      each_in_braces([this] {
        if (!accept_word("set")) unexpected("`set`");
        each_in_braces([this] {
          const Value column = Value::string(expect_label(TokenRole::AttributeName, "a column's name")->text);
          if (!is_assign(at_)) unexpected("`=`");
          take(at_ + 1, TokenRole::Assign);
          const Node value = condition(false);
          space_.nodes.append({column, value});
        });
      });
      change = make(Syntax::UpdateRows, at, {wanted, reduce(Syntax::Map, at, first)});
    }
  } else {
    return false;
  }
  add(ItemKind::Rows, nullptr, change.value(), at);
  return true;
}

void Parser::directive() {
  const char* begin = at_;
  const Loc at = loc();
  const std::size_t first = space_.items.size();
  const auto body = [&](Role role) {
    const Setting guard(guard_, SIZE_MAX);
    const Setting branch(branch_, 0U);
    for (int hidden = role == Role::Update ? 2 : 0; hidden > 0; --hidden)
      add(ItemKind::Hidden, nullptr, Value(), at);
    body_items(role == Role::Update);
    Body* made = take_body(first, role, nullptr, at);
    made->header = space_.heap.make<Header>();
    return made;
  };
  if (at_word("let")) return let(ItemKind::Let, begin, {});
  if (at_word("assert")) {
    assertion({});
  } else if (at_word("when")) {
    branching(true, {});
  } else if (const bool injects = accept_word("inject"); injects || accept_word("set")) {
    const Value made(Tag::Template, body(injects ? Role::Inject : Role::Set));
    add(injects ? ItemKind::Inject : ItemKind::Set, nullptr, made, at);
  } else if (accept_word("remove")) {
    std::vector<Selection> selections;
    if (*at_ != '[') unexpected("`[`");
    each_in_brackets(TokenRole::OpenGroup, ']', [&] { selections.push_back(selection()); });
    detail_of(add(ItemKind::Remove, nullptr, Value(), at)).selections = space_.heap.copy(selections);
  } else if (accept_word("update")) {
    parsed_.has_update = true;
    const std::array chosen{selection()};
    const Value made = Value::internal(body(Role::Update));
    detail_of(add(ItemKind::Update, nullptr, made, at)).selections = space_.heap.copy(chosen);
  } else if (!row_directive()) {
    unexpected("`inject`, `set`, `remove`, `update` or `when`");
  }
  extent(Construct::Directive, begin);
}

}  // namespace wcl::core
