// Looking into a run that has ended.
#include <set>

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

// Collects the texts and keys within sensitive values. What is sensitive is known by its name, so that a mark
// in one place counts for every fragment, map and row that could stand for the same thing.
class SecretCollector {
 public:
  SecretCollector(const Image& image, Secrets& secrets) : image_(image), secrets_(secrets) {}

  void add(Value value, bool is_secret) {
    if (is_secret && value.is_text()) secrets_.values.push_back(value.text());
    if (is_secret && value.is(Tag::Symbol)) secrets_.values.push_back(value.as_symbol().text);
    if (!value.is_sequence() && !value.is_map()) return;
    if (!is_secret && value.is_sequence() && value.depth() < 2) return;
    if (!seen_.emplace(value.bits(), value.size(), value.tag(), is_secret).second) return;
    if (value.is(Tag::Table)) return add_columns(value, is_secret);
    if (value.is_sequence()) {
      for (const Value element : Sequence(value)) add(element, is_secret);
      return;
    }
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      if (is_secret) secrets_.keys.push_back(fields.key(i));
      add(fields.value(i), is_secret || is_sensitive(fields.key(i)));
    }
  }

 private:
  bool is_sensitive(std::string_view key) const {
    const Name* name = image_.names.find(key);
    return name && image_.has(name, Trait::Sensitive);
  }

  void add_columns(Value rows, bool is_secret) {
    const Table& table = rows.as_table();
    for (std::uint32_t column = 0; column < table.shape->size; ++column) {
      const bool holds_secrets = is_secret || is_sensitive(table.shape->keys[column]);
      for (std::uint32_t row = 0; (holds_secrets || rows.depth() > 2) && row < rows.size(); ++row)
        add(table.cell(row, column), holds_secrets);
    }
  }

  const Image& image_;
  Secrets& secrets_;
  std::set<std::tuple<std::uint64_t, std::uint32_t, Tag, bool>> seen_;
};

void sort_once(std::vector<std::string_view>& texts) {
  std::ranges::sort(texts);
  texts.erase(std::ranges::unique(texts).begin(), texts.end());
}

}  // namespace

void Run::find_secrets(Secrets& secrets) {
  SecretCollector collector(image_, secrets);
  const auto see = [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
      const Item& item = item_at(scope, i);
      if (item.kind == ItemKind::Rows) collector.add(scope.slots()[i], false);
      if (item.kind <= ItemKind::Parameter)
        collector.add(scope.slots()[i], image_.has(item.name, Trait::Sensitive));
    }
  };
  each_scope(root_ ? root_->scope : image_.root->literal.scope, see);
  for (const auto& [key, value] : memos_) {
    if (std::get<2>(key) == kUpdate) each_scope(*value.pointer<Scope>(), see);
  }
  for (const auto& [name, value] : externals_) collector.add(value, image_.has(name, Trait::Sensitive));
  for (const Schema* schema : image_.schemas) {
    for (const Field& field : schema->fields) {
      if (field.default_value) collector.add(field.default_value->value, field.is_sensitive);
    }
  }
  sort_once(secrets.values);
  sort_once(secrets.keys);
  // A secret that holds a shorter one must be replaced first, or the rest of it would show.
  std::ranges::stable_sort(secrets.values, std::ranges::greater(), &std::string_view::size);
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
