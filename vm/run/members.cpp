// `.name` and `[index]`.
#include "ir/compute.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/display.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

using How = Member::How;

// A search that passed more scopes and items than this is worth remembering.
constexpr std::uint32_t kLongSearch = 32;

}  // namespace

Value Run::decided_value(Block& host, const Member& member) {
  if (reads_) reads_->push_back(member);
  switch (member.how) {
    case How::Clash: return kFailed;
    case How::Joined: return joined_table(host, member.name);
    case How::Updated: return rows_before(*member.scope, member.scope->layout().size());
    default: return read(*member.scope, member.item);
  }
}

Value Run::attribute(Block& block, const Name* name, Search search) {
  Scope& scope = block.scope;
  const Layout& layout = scope.layout();
  if (!is_open(scope) && !scope.body->generates(name, MadeNames::kAttribute)) {
    const std::uint32_t item = layout.first_value(name);
    if (item == kNone) return default_of(block, name, search.view);
    if (layout.items[item].is_attribute() && layout.items[item].guard == 0 &&
        layout.next_value(item) == kNone && !reads_)
      return read(scope, item);
  }
  const bool is_whole =
      !search.last_layer && !(search.view && search.view->has(Viewpoint::kHeader | Viewpoint::kArgument));
  const Key key{&block, name, kAttribute};
  if (is_whole && (!layout.expanders.empty() || layout.size() > kLongSearch ||
                   (is_open(scope) && fragment_of(block).merged->holders))) {
    if (const auto known = memos_.find(key); known != memos_.end())
      return known->second.is(Tag::Null) ? default_of(block, name, search.view)
                                         : value_of(block, *known->second.pointer<Member>());
  }
  search.name = name;
  search.ways = MadeNames::kAttribute;
  const Gathered found(*this);
  if (const Progress progress = gather(scope, search); progress != Progress::Ready) return unready(progress);
  if (is_whole && search.steps > kLongSearch)
    memos_[key] = found.size() == 0 ? Value() : Value::internal(stable_.make(found[0]));
  if (found.size() > 0) return value_of(block, found[0]);
  return search.last_layer ? kAbsent : default_of(block, name, search.view);
}

// The `Schema` that rules the block, once its tag is known.
Value Run::variant_of(Block& block, const View* view) {
  const Schema* schema = schema_of(block);
  if (schema->variants.empty() || !schema->tag) return Value::internal(schema);
  const Value tag = attribute(block, schema->tag, {.view = view});
  if (!tag.is_ready()) return tag;
  const std::string_view text = tag.is(Tag::Symbol) ? tag.as_symbol().text : tag.is_text() ? tag.text() : "";
  for (const Schema& variant : schema->variants) {
    if (variant.name->text == text) return Value::internal(&variant);
  }
  return Value::internal(schema);
}

// The `Field` whose default the block takes for that name, or absent.
Value Run::defaulted_field(Block& block, const Name* name, const View* view) {
  const Schema* schema = schema_of(block);
  if (!schema || !image_.has(name, Trait::Changeable)) return kAbsent;
  const auto default_in = [&](const Schema& one) {
    const Field* field = one.find(name->text);
    return field ? field->default_value : nullptr;
  };
  const auto differs = [&](const Schema& variant) { return default_in(variant) != default_in(*schema); };
  if (name != schema->tag && std::ranges::any_of(schema->variants, differs)) {
    const Value variant = variant_of(block, view);
    if (!variant.is_ready()) return variant;
    schema = variant.pointer<const Schema>();
  }
  if (!default_in(*schema)) return kAbsent;
  // A child of the field's name satisfies it.
  const Gathered children(*this);
  Search search{name, MadeNames::kKind, view};
  if (const Progress progress = gather(block.scope, search); progress != Progress::Ready)
    return unready(progress);
  return children.size() > 0 ? kAbsent : Value::internal(schema->find(name->text));
}

Value Run::default_of(Block& block, const Name* name, const View* view) {
  const Value field = defaulted_field(block, name, view);
  if (!field.is(Tag::Internal)) return field;
  if (reads_) reads_->push_back({&block.scope, name, 0, How::Default, ItemKind::Attribute, false});
  return default_value(*field.pointer<const Field>(), &root_->scope);
}

// What a block has even where nothing is written.
Value Run::own_member(Block& block, std::string_view text) {
  if (const Schema* schema = schema_of(block)) {
    const auto is_optional = [&](const Schema& one) { return one.find(text) && one.find(text)->is_optional; };
    if (const Field* field = schema->find(text); field && field->is_id && block.head.id_size != 0)
      return Value::string(block.head.id());
    if (is_optional(*schema) || std::ranges::any_of(schema->variants, is_optional)) return {};
  }
  if ((text == "id" || text == "name") && block.head.id_size != 0) return Value::string(block.head.id());
  return text == "kind" && block.scope.body->name ? Value::string(block.scope.body->name->text) : kAbsent;
}

Value Run::block_member(Block& block, const Name* name, std::string_view text, const View& view) {
  if (block.head.shape && !reads_ && !(view.has(Viewpoint::kHeader) && is_open(block.scope))) {
    // Only what sealing cannot have changed is taken from the printed body.
    const Value printed = Fields(Value::block(&block.head)).find(text);
    if (marks_sensitive_ && !printed.is(Tag::Empty)) return printed;
    if (printed.tag() <= Tag::Identifier) return printed.without(Value::kSensitive);
  }
  if (name) {
    if (const Value found = attribute(block, name, {.view = &view}); !found.is(Tag::Empty)) return found;
    if (const Value found = kind_in(block.scope, name, view); !found.is(Tag::Empty)) return found;
  }
  if (view.has(Viewpoint::kNoOwn)) return kAbsent;
  const Value own = own_member(block, text);
  if (!block.scope.body->has(Body::kHoldsIds)) return own;
  // A computed ID hides none of those, or a child could not be named after the `id` of its parent's peers.
  std::vector<Value> found;
  const Progress progress = own.is(Tag::Empty)
                                ? any_with_id(block.scope, text, nullptr, view, found)
                                : written_with_id(block.scope, text, nullptr, &view, false, found);
  if (progress != Progress::Ready) return unready(progress);
  return found.empty() ? own : only_block(found, text);
}

// Absent if the kind is a map that lacks the key.
Value Run::kind_member(Value kind, const Name* name, std::string_view text, const View& view) {
  const View from = kind.depth() != 0 ? view.with(Viewpoint::kBare) : view;
  std::vector<Value> written;
  const Progress progress =
      written_with_id(*kind.pointer<Scope>(), text, image_.names.at(kind.size()), &from, true, written);
  if (progress != Progress::Ready) return unready(progress);
  if (!written.empty()) return written[0];
  const Value whole = grouped(kind, view);
  if (!whole.is_ready()) return whole;
  if (whole.is(Tag::Block)) return block_member(block_of(whole), name, text, view);
  const Value found = whole.is_map() ? Fields(whole).find(text) : kAbsent;
  // A macro's own blocks of a kind do not hide the module's others.
  const bool looks_further = found.is(Tag::Empty) && !holds_members(*kind.pointer<Scope>());
  const Value outer =
      looks_further ? kind_in(root_->scope, image_.names.at(kind.size()), from.with(Viewpoint::kKeepsKind))
                    : found;
  return looks_further && outer.is(Tag::Kind) ? kind_member(outer, name, text, view)
         : outer.is_ready()                   ? found
                                              : outer;
}

Value Run::member_of(Value object, const Name* name, std::string_view text, const View& view) {
  const bool is_lenient = view.has(Viewpoint::kLenient);
  Value found = kAbsent;
  if (object.is(Tag::Identifier)) {
    object = reference(object, nullptr, view);
    if (!object.is_ready()) return object;
  }
  if (object.is_map()) {
    const Fields fields(object);
    const std::uint32_t index = fields.shape().find(text);
    if (index < fields.size())
      found = marks_sensitive_ && fields.is_sensitive(index) ? fields.value(index).with(Value::kSensitive)
                                                             : fields.value(index);
  } else if (object.is(Tag::Block)) {
    found = block_member(block_of(object), name, text, view);
  } else if (object.is(Tag::Kind)) {
    found = kind_member(object, name, text, view);
    if (found.is(Tag::Empty) && !is_lenient) object = grouped(object, view);
  }
  if (!found.is(Tag::Empty) || is_lenient) return found;
  const Schema* schema = object.is(Tag::Block) ? schema_of(block_of(object)) : nullptr;
  if (const Field* field = schema ? schema->find(text) : nullptr;
      field && !field->is_optional && !view.has(Viewpoint::kHeader))
    return report_missing(block_of(object), *field);
  refuse_member(object, text);
}

// "Did you mean", or nothing.
std::string Run::nearest_member(Value object, std::string_view text) {
  Suggestion suggestion(text);
  for (std::uint32_t i = 0; object.is_map() && i < Fields(object).size(); ++i)
    suggestion.consider(Fields(object).key(i));
  if (!object.is(Tag::Block)) return suggestion.note();
  Block& block = block_of(object);
  const auto consider = [&](const Scope& scope) {
    for (const Item& item : scope.layout().items) {
      if (item.is_output() && item.name->text != text) suggestion.consider(item.name->text);
    }
  };
  consider(block.scope);
  for (Fragment* fragment :
       is_open(block.scope) ? fragment_of(block).merged->fragments : std::span<Fragment*>())
    consider(fragment->block().scope);
  return suggestion.note();
}

void Run::refuse_member(Value object, std::string_view text) {
  std::string note = is_worth_a_suggestion(Code::E054) ? nearest_member(object, text) : "";
  if (object.is_map()) throw Fault{Code::E054, fmt::format("there is no key `{}`", text), std::move(note)};
  if (!object.is(Tag::Block)) {
    const bool is_blocks = object.is(Tag::List) && object.has(Value::kHoldsBlock);
    throw Fault{is_blocks ? Code::E054 : Code::E050,
                fmt::format("{} has no member `{}`", with_article(object), text),
                text == "length" || text == "len" || text == "size" ? "`len(x)` gives its length"
                : object.is_sequence()                              ? "pick an element first, as in `[0]`"
                                                                    : ""};
  }
  const std::string title = title_of(block_of(object).scope);
  throw Fault{Code::E054, fmt::format("`{}` has no member `{}`", title.empty() ? "." : title, text),
              std::move(note)};
}

Value Run::index_of(Value object, Value index, const View& view) {
  const bool is_lenient = view.has(Viewpoint::kLenient);
  if (index.is_text() &&
      (object.is_map() || object.is(Tag::Block) || object.is(Tag::Kind) || object.is(Tag::Identifier))) {
    heap_.tick(index.size() / sizeof(Value));
    if (object.is(Tag::Identifier)) object = reference(object, nullptr, view);
    if (!object.is_ready()) return object;
    const Name* name = object.is_map() ? nullptr : image_.names.find(index.text());
    const Value found = member_of(object, name, index.text(), view.with(Viewpoint::kLenient));
    return found.is(Tag::Empty) && !is_lenient ? Value() : found;
  }
  if (object.is(Tag::Kind)) object = grouped(object, view);
  if (!object.is_ready()) return object;
  if (object.is(Tag::Tensor)) object = object.as_tensor().nested;
  if (!object.is_sequence() || !index.is(Tag::Int)) {
    if (is_lenient) return kAbsent;
    if (object.is_sequence()) fail(Code::E050, "a list's index must be an int, not {}", with_article(index));
    if (object.is_map() || object.is(Tag::Block))
      fail(Code::E050, "a key must be a string, not {}", with_article(index));
    fail(Code::E050, "{} cannot be indexed", with_article(object));
  }
  if (index.as_int() >= 0 && index.as_int() < object.size())
    return Sequence(object)[static_cast<std::uint32_t>(index.as_int())];
  if (is_lenient) return kAbsent;
  fail(Code::E054, "the index {} is outside this list of {} element{}", index.as_int(), object.size(),
       object.size() == 1 ? "" : "s");
}

}  // namespace wcl::core
