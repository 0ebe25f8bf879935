// Looking into a run that has ended.
#include "runtime/text/text_hash.h"
#include "vm/run/run.h"

namespace wcl::core {

void each_scope(Scope& scope, const std::function<void(Scope&)>& see) {
  see(scope);
  for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
    const Value slot = scope.slots()[i];
    const ItemKind kind = item_at(scope, i).kind;
    if (kind == ItemKind::Block && slot.is(Tag::Block)) {
      each_scope(block_of(slot).scope, see);
    } else if (kind == ItemKind::For && slot.is(Tag::Internal)) {
      for (std::uint32_t round = 0; round < slot.size(); ++round)
        each_scope(round_of(slot, *scope.body->child(i), round), see);
    } else if (slot.is(Tag::Internal) &&
               (kind == ItemKind::Call || (kind >= ItemKind::Validation && kind <= ItemKind::Set))) {
      each_scope(*slot.pointer<Scope>(), see);
    } else if (slot.is(Tag::Template) && kind != ItemKind::Call) {
      each_scope(slot.pointer<Body>()->literal.scope, see);
    }
  }
  if (!scope.up || !is_open(scope) || !fragment_of(block_of(scope)).layers) return;
  for (Scope* layer :
       std::span(fragment_of(block_of(scope)).layers, scope.body->header->applications.size())) {
    if (layer) each_scope(*layer, see);
  }
}

namespace {

void add_texts(Value value, std::vector<std::string_view>& texts, std::size_t& room) {
  if (room == 0) return;
  --room;
  if (value.is_text()) texts.push_back(value.text());
  if (value.is_sequence()) {
    for (const Value element : Sequence(value)) add_texts(element, texts, room);
  }
  for (std::uint32_t i = 0; value.is_map() && i < Fields(value).size(); ++i)
    add_texts(Fields(value).value(i), texts, room);
}

}  // namespace

std::vector<std::string_view> Run::secret_values() {
  constexpr std::size_t kMostParts = 100'000;
  std::vector<std::string_view> texts;
  const auto add = [&](Value value) {
    std::size_t room = kMostParts;
    add_texts(value, texts, room);
  };
  const auto add_columns = [&](const Table& table) {
    for (std::uint32_t column = 0; column < table.shape->size; ++column) {
      for (std::uint32_t row = 0; table.columns[column].is_sensitive && row < table.rows; ++row)
        add(table.cell(row, column));
    }
  };
  const auto see = [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
      const Item& item = item_at(scope, i);
      if (item.kind > ItemKind::Parameter) continue;
      if (image_.has(item.name, Trait::Sensitive)) add(scope.slots()[i]);
      if (scope.slots()[i].is(Tag::Table) && item.kind == ItemKind::Table)
        add_columns(scope.slots()[i].as_table());
    }
  };
  each_scope(root_ ? root_->scope : image_.root->literal.scope, see);
  for (const auto& [key, value] : memos_) {
    if (std::get<2>(key) == kUpdate) each_scope(*value.pointer<Scope>(), see);
  }
  for (const Schema* schema : image_.schemas) {
    for (const Field& field : schema->fields) {
      if (field.is_sensitive && field.default_value) add(field.default_value->value);
    }
  }
  std::ranges::sort(texts);
  texts.erase(std::ranges::unique(texts).begin(), texts.end());
  return texts;
}

// Absent if there is none to show.
Value Run::value_at(Loc loc) {
  Value found = kAbsent;
  if (!root_) return found;
  each_scope(root_->scope, [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size() && found.is(Tag::Empty); ++i) {
      const Item& item = item_at(scope, i);
      if (item.kind <= ItemKind::PartialLet && loc_at(scope, i) == loc && scope.slots()[i].is_ready() &&
          !image_.has(item.name, Trait::Sensitive))
        found = scope.slots()[i];
    }
  });
  return found;
}

BlockInfo Run::describe(Value value) {
  Block& block = block_of(value);
  const Body& body =
      *(is_open(block.scope) ? fragment_of(block).merged->fragments[0]->block() : block).scope.body;
  const SourceFile& file = *image_.sources.file_at(body.loc);
  BlockInfo info{body.name ? body.name->text : "", file.name, position_of(file, body.loc), {}, {}, {}};
  const Gathered children(*this);
  Search search{.ways = MadeNames::kKind};
  gather(block.scope, search);
  HashMap<std::string_view, std::vector<Value>, TextHash> kinds(&budget_);
  for (std::size_t i = 0; i < children.size(); ++i)
    kinds[children[i].name->text].push_back(block_value(children[i]));
  const Fields fields(value);
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    const auto kind = kinds.find(fields.key(i));
    if (kind == kinds.end()) {
      info.attributes.emplace_back(fields.key(i), fields.value(i));
    } else {
      info.children.insert(info.children.end(), kind->second.begin(), kind->second.end());
    }
  }
  std::vector<Placed> decorators;
  decorators_of(value, decorators);
  for (const Placed& placed : decorators) {
    DecoratorInfo& decorator = info.decorators.emplace_back(DecoratorInfo{placed.decorator->name->text, {}});
    for (const Argument& given : placed.decorator->arguments) {
      const Value one =
          given.name ? decorator_argument(placed, given.name->text) : argument(given, placed.scope);
      if (one.tag() < Tag::Empty && !one.has(Value::kHoldsFunction) && open(one).is_ready())
        decorator.arguments.emplace_back(given.name ? given.name->text : "", one);
    }
  }
  return info;
}

// Counts lines from the last place that was asked for, since blocks are mostly described in order.
Position Run::position_of(const SourceFile& file, Loc loc) {
  const std::size_t offset = file.offset(loc);
  if (last_line_.file != &file || last_line_.offset > offset) last_line_ = {&file, 0, 1};
  const Position near = core::position_of(file.text.substr(last_line_.offset), offset - last_line_.offset);
  last_line_ = {&file, file.text.substr(0, offset).rfind('\n') + 1, last_line_.line + near.line - 1};
  return {last_line_.line, near.column};
}

}  // namespace wcl::core
